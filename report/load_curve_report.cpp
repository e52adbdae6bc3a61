#include "report/load_curve_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "report/csv.hpp"
#include "report/json.hpp"
#include "report/table.hpp"

namespace spikeloom {
namespace {

const std::vector<std::string>& curve_columns() {
  static const std::vector<std::string> names{"load",
                                              "offered_load",
                                              "accepted_load",
                                              "mean_latency_cycles",
                                              "worst_latency_cycles",
                                              "packets",
                                              "flit_hops",
                                              "energy_j",
                                              "saturated"};
  return names;
}

std::vector<Value> cells_of(const LoadCurve::Point& point) {
  return {point.load,         point.offered_load,  point.accepted_load,
          point.mean_latency, point.worst_latency, point.packets,
          point.flit_hops,    point.energy_j,      point.is_saturated};
}

/// From 0 to a round number, with ticks at 1, 2 or 5 times a power of ten.
struct CurveAxis {
  explicit CurveAxis(double highest) {
    constexpr double most_ticks = 8;
    tick = std::pow(10, std::floor(std::log10(highest / most_ticks)));
    for (const double factor : {2.0, 2.5, 2.0}) {
      tick *= highest / tick > most_ticks ? factor : 1;
    }
    ticks = static_cast<int>(std::ceil(highest / tick));
  }

  double share_of(double value) const { return value / (tick * ticks); }

  double tick;
  int ticks;
};

/// Latency rises without bound past saturation, so the plot is cut off a little above it.
class CurvePlot {
 public:
  explicit CurvePlot(const LoadCurve& curve)
      : curve_(curve),
        loads_(curve.points.back().load),
        latencies_((LoadCurve::saturated_latency_ratio + 1) * curve.points.front().mean_latency) {}

  std::string svg() const {
    return R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 400" )"
           R"(font-family="sans-serif" font-size="13" text-anchor="middle">)"
           "\n<title>Latency against load</title>\n"
           R"(<rect width="640" height="400" fill="white"/>)"
           "\n" +
           axes() + line() + "</svg>\n";
  }

 private:
  static constexpr double left = 70;
  static constexpr double right = 615;
  static constexpr double top = 35;
  static constexpr double bottom = 345;

  double x_of(double load) const { return std::lerp(left, right, loads_.share_of(load)); }
  double y_of(double latency) const { return std::lerp(bottom, top, latencies_.share_of(latency)); }

  static std::string text(double x, double y, const std::string& words, const char* more = "") {
    return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\"{}>{}</text>\n", x, y, more, words);
  }

  std::string axes() const {
    std::string grid;
    std::string labels = text(342, 388, "Offered load, in flits for each node and cycle") +
                         text(-190, 20, "Mean latency, in cycles", R"x( transform="rotate(-90)")x");
    for (int tick = 0; tick <= loads_.ticks; ++tick) {
      const double x = x_of(tick * loads_.tick);
      grid += fmt::format("M{:.1f} {}V{}", x, top, bottom);
      labels += text(x, bottom + 19, fmt::format("{:.4g}", tick * loads_.tick));
    }
    for (int tick = 0; tick <= latencies_.ticks; ++tick) {
      const double y = y_of(tick * latencies_.tick);
      grid += fmt::format("M{} {:.1f}H{}", left, y, right);
      labels += text(left - 8, y + 4, fmt::format("{:.6g}", tick * latencies_.tick),
                     R"( text-anchor="end")");
    }
    if (curve_.saturation_load) {
      labels += text(342, 22, fmt::format("It saturates above {:.4g}", *curve_.saturation_load));
    }
    return fmt::format("<path d=\"{}\" stroke=\"#d5d9e0\"/>\n", grid) + labels;
  }

  /// The inner picture clips it.
  std::string line() const {
    std::string corners;
    std::string dots;
    for (const LoadCurve::Point& point : curve_.points) {
      const double x = x_of(point.load);
      const double y = y_of(point.mean_latency);
      corners += fmt::format("{:.1f},{:.1f} ", x, y);
      dots += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"3.5\"/>\n", x, y);
    }
    return fmt::format(
        "<svg y=\"{0}\" height=\"{1}\" viewBox=\"0 {0} 640 {1}\" fill=\"#0072b2\">\n"
        "<polyline points=\"{2}\" fill=\"none\" stroke=\"#0072b2\" "
        "stroke-width=\"2\"/>\n{3}</svg>\n",
        top, bottom - top, corners, dots);
  }

  const LoadCurve& curve_;
  CurveAxis loads_;
  CurveAxis latencies_;
};

}  // namespace

Value summarise_curve(const LoadCurve& curve, const Value& provenance, const HostUsage& host) {
  Value::List points;
  for (const LoadCurve::Point& point : curve.points) {
    const std::vector<Value> cells = cells_of(point);
    Value& described = points.emplace_back(Value::Map{});
    for (std::size_t column = 0; column < cells.size(); ++column) {
      described[curve_columns()[column]] = cells[column];
    }
  }
  return Value::Map{{"format_version", results_format_version},
                    {"saturation_load", curve.saturation_load ? *curve.saturation_load : Value()},
                    {"curve", points},
                    {"warnings", curve.warnings},
                    {"provenance", provenance},
                    {"host", describe_host(host)}};
}

std::string format_curve(const LoadCurve& curve) {
  std::vector<std::vector<std::string>> rows{{"Load", "Accepted", "Mean latency", "Worst", ""}};
  for (const LoadCurve::Point& point : curve.points) {
    rows.push_back({fmt::format("{:.4f}", point.load), fmt::format("{:.4f}", point.accepted_load),
                    fmt::format("{:.2f}", point.mean_latency), with_commas(point.worst_latency),
                    point.is_saturated ? "saturated" : ""});
  }
  const std::string saturation =
      curve.saturation_load ? fmt::format(" It saturates above {:.4g}.", *curve.saturation_load)
                            : "";
  return align(rows, ">>>><") +
         fmt::format("\nLoads are in flits per node and cycle, and latencies in cycles.{}\n",
                     saturation);
}

std::vector<OutputFile> make_curve_files(const LoadCurve& curve, const Value& summary) {
  Csv table(curve_columns());
  for (const LoadCurve::Point& point : curve.points) {
    table.add_row(cells_of(point));
  }
  return {{"curve.csv", table.text()},
          {"curve.svg", curve.points.empty() ? "" : CurvePlot(curve).svg()},
          {"summary.json", to_json(summary)}};
}

}  // namespace spikeloom

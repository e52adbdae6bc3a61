#include <fmt/core.h>

#include "arch/noc_study/noc_study.hpp"
#include "tests/support/files.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

class BookSim : public ReferenceTest {
 protected:
  /// The means of BookSim's two seeds at one load.
  struct Point {
    double latency = 0;
    bool saturated = false;
    Cycles warm_up = 0;
    Cycles window = 0;
  };

  static double our_latency(Pattern pattern, std::uint32_t flits, double load, Cycles warm_up,
                            Cycles window) {
    const SyntheticStudy study{{pattern, load, flits, 1, 8, 8}, warm_up, window};
    return study_noc(load_chip("seneca"), study, Timing::cycle).mean_latency();
  }

  static std::map<double, Point> curve_of(const std::string& pattern, std::uint32_t flits) {
    std::map<double, Point> curve;
    for (const CsvRow& row : read_csv(reference("noc/booksim-mesh.csv"))) {
      if (row.at("pattern") == pattern && std::stoul(row.at("packet_flits")) == flits) {
        Point& point = curve[std::stod(row.at("offered_load"))];
        point.latency +=
            row.at("packet_latency").empty() ? 1e9 : std::stod(row.at("packet_latency")) / 2;
        point.saturated = row.at("saturated") == "1";
        point.warm_up = std::stoul(row.at("warmup_cycles"));
        point.window = std::stoul(row.at("measured_cycles"));
      }
    }
    return curve;
  }

  static void check_curves(const std::string& name, Pattern pattern, double mean_hops) {
    for (const std::uint32_t flits : {1, 4, 9}) {
      SCOPED_TRACE(flits);
      const double zero_load = 3 * mean_hops + flits + 4;
      const std::map<double, Point> curve = curve_of(name, flits);
      double worst_error = 0;
      for (const auto& [load, point] : curve) {
        if (point.latency <= 1.5 * zero_load) {
          // BookSim's two short runs differ by up to 6% here. A long run keeps our own noise out of
          // it.
          const double ours = our_latency(pattern, flits, load, point.warm_up, 40'000);
          const double error = std::abs(ours / point.latency - 1);
          EXPECT_LE(error, 0.05) << "at load " << load;
          worst_error = std::max(worst_error, error);
        }
      }
      RecordProperty(fmt::format("worst_error_{}_flits", flits),
                     fmt::format("{:.4f}", worst_error));

      // Saturation is three times the zero-load latency. Ours must lie within 10% of their
      // interval.
      const auto first =
          std::ranges::find_if(curve, [](const auto& entry) { return entry.second.saturated; });
      ASSERT_TRUE(first != curve.begin() && first != curve.end());
      const Point& run = first->second;
      EXPECT_LT(our_latency(pattern, flits, 0.9 * std::prev(first)->first, run.warm_up, run.window),
                3 * zero_load);
      EXPECT_GT(our_latency(pattern, flits, 1.1 * first->first, run.warm_up, run.window),
                3 * zero_load);
    }
  }
};

TEST_F(BookSim, EveryPacketArrivesInTheSameCycle) {
  std::map<std::string, Trace> traces;
  std::map<std::string, std::vector<Cycles>> expected;
  for (const CsvRow& row : read_csv(reference("noc/booksim-packets.csv"))) {
    const auto number = [&](const char* column) { return std::stoul(row.at(column)); };
    traces[row.at("pattern")].push_back({number("created"),
                                         TileId(number("source")),
                                         {TileId(number("destination"))},
                                         static_cast<std::uint32_t>(number("packet_flits"))});
    expected[row.at("pattern")].push_back(number("tail_arrival"));
  }
  EXPECT_EQ(traces.size(), 2U);
  for (const auto& [pattern, trace] : traces) {
    std::vector<Cycles> ours;
    for (const PacketResult& packet :
         study_noc(load_chip("seneca"), trace, Timing::cycle).packets) {
      ours.push_back(packet.tail_arrival);
    }
    EXPECT_EQ(ours, expected[pattern]) << pattern;
  }
}

TEST_F(BookSim, UniformCurves) {
  check_curves("uniform", Pattern::uniform, 5.25);
}

TEST_F(BookSim, TransposeCurves) {
  check_curves("transpose", Pattern::transpose, 5.25);
}

/// One case of booksim-topologies.csv: the mean latency of its seeds at each load.
struct TopologyCurve {
  Settings settings;
  Pattern pattern{};
  std::map<double, double> latencies;

  double ours_at(double load, Cycles window) const {
    const SyntheticStudy study{{pattern, load, 4, 1, 8, 8}, 2000, window};
    return study_noc(load_chip("seneca", settings), study, Timing::cycle).mean_latency();
  }
};

/// The load at which latency reaches `limit`, by linear interpolation of its inverse.
double load_at_latency(const std::map<double, double>& curve, double limit) {
  const auto above = std::ranges::find_if(curve, [&](auto point) { return point.second > limit; });
  if (above == curve.end()) {
    return curve.rbegin()->first;
  }
  const auto below = std::prev(above);
  return std::lerp(below->first, above->first,
                   (1 / below->second - 1 / limit) / (1 / below->second - 1 / above->second));
}

void check_topology_curve(const std::string& name, const TopologyCurve& curve) {
  SCOPED_TRACE(name);
  const double zero_load = curve.latencies.begin()->second;
  double worst_error = 0;
  for (const auto& [load, latency] : curve.latencies) {
    if (latency <= 1.4 * zero_load) {
      worst_error = std::max(worst_error, std::abs(curve.ours_at(load, 12'000) / latency - 1));
    }
  }
  EXPECT_LE(worst_error, 0.07);

  const double saturation = load_at_latency(curve.latencies, 3 * zero_load);
  std::map<double, double> ours;
  for (const double share : {0.85, 0.95, 1.05, 1.15}) {
    ours[share] = curve.ours_at(share * saturation, 6000);
  }
  ASSERT_LT(ours.begin()->second, 3 * zero_load);
  EXPECT_GT(ours.rbegin()->second, 3 * zero_load);
  ::testing::Test::RecordProperty(name,
                                  fmt::format("latency {:.3f}, saturation {:.3f}", worst_error,
                                              load_at_latency(ours, 3 * zero_load)));
}

TEST_F(BookSim, CurvesOfVirtualChannelsToriAndTwoWayRouting) {
  std::map<std::string, TopologyCurve> curves;
  for (const CsvRow& row : read_csv(reference("noc/booksim-topologies.csv"))) {
    const std::string routing = row.at("routing") == "xy_yx" ? "xy-yx" : "xy";
    TopologyCurve& curve = curves[fmt::format("{}_{}_{}_{}", row.at("topology"), routing,
                                              row.at("virtual_channels"), row.at("pattern"))];
    curve.settings = {fmt::format(
        "chip.noc={{topology: {}, routing: {}, virtual_channels: {}, buffer_flits: {}}}",
        row.at("topology"), routing, row.at("virtual_channels"), row.at("buffer_flits"))};
    curve.pattern = row.at("pattern") == "uniform" ? Pattern::uniform : Pattern::transpose;
    const bool has_figures = row.contains("packet_latency") && !row.at("packet_latency").empty();
    curve.latencies[std::stod(row.at("offered_load"))] +=
        has_figures ? std::stod(row.at("packet_latency")) / 2 : 1e9;
  }
  EXPECT_EQ(curves.size(), 6U);
  for (const auto& [name, curve] : curves) {
    check_topology_curve(name, curve);
  }
}

TEST_F(BookSim, BitComplementCurves) {
  check_curves("bitcomp", Pattern::bit_complement, 8);
}

}  // namespace
}  // namespace spikeloom::test

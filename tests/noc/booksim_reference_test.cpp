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

TEST_F(BookSim, BitComplementCurves) {
  check_curves("bitcomp", Pattern::bit_complement, 8);
}

}  // namespace
}  // namespace spikeloom::test

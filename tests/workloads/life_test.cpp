#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "base/text.hpp"
#include "importers/life_pattern.hpp"
#include "tests/support/files.hpp"
#include "tests/support/process.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {
namespace {

using Board = std::set<std::int64_t>;

Board next_generation(const Board& board, int width, int height) {
  Board next;
  for (int cell = 0; cell < width * height; ++cell) {
    int neighbours = 0;
    for (int y = std::max(cell / width - 1, 0); y <= std::min(cell / width + 1, height - 1); ++y) {
      for (int x = std::max(cell % width - 1, 0); x <= std::min(cell % width + 1, width - 1); ++x) {
        neighbours += y * width + x != cell && board.contains(y * width + x) ? 1 : 0;
      }
    }
    if (neighbours == 3 || (neighbours == 2 && board.contains(cell))) {
      next.insert(cell);
    }
  }
  return next;
}

std::map<Step, Board> boards_of(const Settings& settings, const Options& options = {}) {
  std::map<Step, Board> boards;
  const LoggedRun run =
      run_logged(load_chip("seneca", settings), load_workload("life", settings), options);
  for (const LoggedSpike& spike : run.spikes) {
    if (spike.population == 0) {
      boards[spike.step / 2].insert(spike.neuron);
    }
  }
  return boards;
}

TEST(Life, FollowsConwaysRuleInEveryGenerationAcrossCoreBorders) {
  for (const auto& [width, height] : {std::pair{1, 1}, {2, 9}, {17, 13}, {31, 37}}) {
    for (const std::string mesh : {"{width: 1, height: 1}", "{width: 3, height: 5}"}) {
      std::map<Step, Board> boards =
          boards_of({fmt::format("workload.size=[{}, {}]", width, height), "workload.fill=0.4",
                     "workload.generations=30", "chip.mesh=" + mesh});
      for (Step generation = 0; generation < 30; ++generation) {
        ASSERT_EQ(boards[generation + 1], next_generation(boards[generation], width, height))
            << width << " x " << height << " on " << mesh << ", generation " << generation;
      }
      EXPECT_TRUE(width < 17 || !boards[30].empty());
    }
  }
}

TEST(Life, FillAndSeedChooseTheStart) {
  const Settings settings{"workload.size=100", "workload.fill=30%", "workload.generations=1"};
  const Board start = boards_of(settings)[0];
  EXPECT_NEAR(static_cast<double>(start.size()), 3000, 4 * 46);  // Four standard deviations.
  EXPECT_EQ(boards_of(settings)[0], start);
  EXPECT_NE(boards_of(settings, {.seed = 2})[0], start);
}

TEST(Life, EveryFormatGivesTheSameCentredGlider) {
  const Scratch scratch;
  const std::string rle = "#C a glider\nx = 3, y = 3, rule = B3/S23\nbo$2b\no$3o!\nwords after it";
  for (const std::string& text : std::vector<std::string>{
           rle, gzip(rle), "x=9,y=9,rule=23/3\n2$3bo$4bo$2b3o!", "bo$2bo$3o!",
           "!Name: glider\r\n.O\r\n..O\r\nOOO\r\n", "#Life 1.06\n0 -1\n1 0\n-1 1\n0 1\n1 1\n1 1\n",
           "#Life 1.05\n#D a glider\n#N\n#P 0 -1\n*\n.*\n#P -1 1\n***\n"}) {
    const std::string file = scratch.write("pattern", text);
    EXPECT_EQ(boards_of({"workload.size=[7, 5]", "workload.pattern=" + file})[0],
              (Board{10, 18, 23, 24, 25}))
        << text;
  }
}

TEST(Life, BadPatternsAreNamed) {
  const Scratch scratch;
  const auto error = [&](const std::string& text, const std::string& setting = "workload.size=8") {
    const std::string file = scratch.write("p.rle", text);
    return input_error([&] { load_workload("life", {"workload.pattern=" + file, setting}); });
  };
  EXPECT_THAT(error("x = 3, y = 1, rule = B36/S23\n3o!"), HasSubstr("p.rle:1: the pattern is for"));
  EXPECT_THAT(error("x = 3, y = 1\n3o$"), HasSubstr("no '!'"));
  EXPECT_THAT(error("x = 3, y = 1\nobq!"), HasSubstr("p.rle:2:3: unexpected 'q'"));
  EXPECT_THAT(error("99999999999999999999o!"), HasSubstr("unexpected"));
  EXPECT_THAT(error("999999999o!"), HasSubstr("at least [999999999, 1]"));
  EXPECT_THAT(error("#Life 1.06\n1 two\n"), HasSubstr("p.rle:2"));
  EXPECT_THAT(error("[M2] (golly 2.0)\n"), HasSubstr("Save it as RLE"));
  EXPECT_THAT(error("3o!", "workload.fill=0.5"), HasSubstr("both given"));
}

/// Golly's own count after some generations on an endless plane.
std::int64_t golly_population(const std::string& file, int generations) {
  const std::string out = run_program({"bgolly", "-m", std::to_string(generations), file}).out;
  std::string last(trim(out.substr(out.rfind(": ") + 1)));
  std::erase(last, ',');
  return parse_integer(last).value_or(-1);
}

TEST(Life, EqualsGollyOnItsOwnPatterns) {
  const std::string folder = "/usr/share/golly/Patterns/Life";
  if (!std::filesystem::exists(folder)) {
    GTEST_SKIP() << "Debian's golly package is not installed";
  }
  constexpr int generations = 12;
  int compared = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    const std::string file = entry.path();
    if (!file.ends_with(".rle") && !file.ends_with(".rle.gz") && !file.ends_with(".lif")) {
      continue;
    }
    LifePattern pattern;
    const std::string error =
        input_error([&] { pattern = read_life_pattern(InputFiles().read_text({file}), file); });
    if (pattern.runs.empty()) {
      EXPECT_THAT(error, HasSubstr("the pattern is for the rule"));
      continue;
    }
    // Nothing outruns one cell a generation, so with this margin the edges cannot matter.
    const std::int64_t width = pattern.width + 2L * generations;
    const std::int64_t height = pattern.height + 2L * generations;
    if (width * height > 4'000'000 || std::max(width, height) > 16'000) {
      continue;
    }
    const Results results =
        run("life",
            {"workload.pattern=" + file, fmt::format("workload.size=[{}, {}]", width, height),
             fmt::format("workload.generations={}", generations)},
            {.timing = Timing::none});
    EXPECT_EQ(results.answer.result.at("population").as<std::int64_t>(),
              golly_population(file, generations))
        << file;
    ++compared;
  }
  EXPECT_GE(compared, 100);
  RecordProperty("patterns", compared);
}

}  // namespace
}  // namespace spikeloom::test

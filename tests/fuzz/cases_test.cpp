// The fuzzers' seeds, whose names start with "good", and the small cases that once broke a parser.

#include <filesystem>

#include "tests/fuzz/parsers.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

TEST(FuzzCases, SeedsAreReadAndTheRestAreRefused) {
  for (const auto& [name, parse] : parsers()) {
    int seeds = 0;
    for (const auto& entry :
         std::filesystem::directory_iterator(SPIKELOOM_SOURCE_DIR "/tests/fuzz/cases/" + name)) {
      const bool is_seed = entry.path().filename().string().starts_with("good");
      const std::string outcome = input_error([&] { parse(read_file(entry.path())); });
      EXPECT_EQ(outcome == "no InputError was thrown", is_seed) << entry.path() << outcome;
      seeds += is_seed ? 1 : 0;
    }
    EXPECT_GT(seeds, 0) << name;
  }
}

}  // namespace
}  // namespace spikeloom::test

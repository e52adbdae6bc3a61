#include "arch/ranks/agreement.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/bytes.hpp"
#include "base/input_files.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

std::string serialise(const RecordingRequest& request) {
  Bytes bytes;
  bytes.put(request.timeline, request.traces, request.from_s, request.until_s,
            std::vector(request.cores.begin(), request.cores.end()),
            std::vector(request.layers.begin(), request.layers.end()));
  return bytes.release();
}

/// The files may lie elsewhere on another machine.
std::string serialise_files(const Provenance& provenance) {
  std::vector<std::string> hashes = hashes_of_data(provenance.input_hashes);
  std::ranges::sort(hashes);
  return join(hashes, "");
}

}  // namespace

void check_ranks_agree(Ranks& ranks, const SharedFacts& facts) {
  std::string own;
  for (const auto& [name, text] : facts) {
    own += name + "=" + sha256(text) + "\n";
  }
  const std::vector<std::string> all = ranks.exchange(std::vector(ranks.size(), own));
  const auto other = std::ranges::adjacent_find(all, std::not_equal_to{});
  if (other == all.end()) {
    return;
  }
  const std::vector<std::string_view> first = split(other[0], '\n');
  const std::vector<std::string_view> second = split(other[1], '\n');
  const std::string_view fact = *std::ranges::mismatch(first, second).in1;
  const std::ptrdiff_t rank = other - all.begin();
  throw InputError(
      {},
      fmt::format("the ranks were given different runs: ranks {} and {} differ in {}", rank,
                  rank + 1, fact.substr(0, fact.find('='))),
      "Ranks share one run, so give them all the same command and files. For different runs, use "
      "'spikeloom sweep', or start each by itself.");
}

SharedFacts facts_of_run(const Provenance& provenance, const Options& options) {
  return {{"the command", "run"},
          {"the chip", provenance.chip.serialised()},
          {"the workload", provenance.workload.serialised()},
          {"the input files", serialise_files(provenance)},
          {"the seed", std::to_string(provenance.seed)},
          {"the timing level", std::string(name_of(provenance.timing))},
          {"the mapping",
           options.mapping || !options.mapping_file.empty() ? "given" : "by " + options.mapper},
          {"what to record for --out", serialise(options.recording)}};
}

}  // namespace spikeloom

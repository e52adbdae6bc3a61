#pragma once

#include <optional>
#include <string>

#include "arch/description/chip.hpp"
#include "arch/planning/pass_loads.hpp"
#include "arch/results.hpp"
#include "base/ranks.hpp"
#include "mappers/mapping.hpp"
#include "mappers/partial_sums.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

struct MappingChoice {
  std::string mapper;  ///< The chip's own if empty.
  /// If a mapping or its file is given, it is checked and used, and no mapper runs.
  std::optional<Mapping> mapping;
  std::string file;
  std::uint64_t seed = 1;
  /// If given, only the first runs the mapper, and the others get its mapping.
  Ranks* ranks = nullptr;
  std::string mapped_by{};  ///< As in `Options`.
};

/// A workload, cut and placed on a chip, and checked. Both must outlive it.
class Plan {
 public:
  /// Throws InputError if the network does not fit, or a given mapping is wrong.
  Plan(const Chip& chip, const Workload& workload, const MappingChoice& choice = {});
  /// For a trial of one of a problem's mappings, which is not checked. Its network must outlive it.
  Plan(const Chip& chip, MappingProblem problem, Mapping mapping);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  ~Plan() = default;

  /// The network as the chip runs it: with populations of partial sums, where cores need them.
  const Network& network() const { return problem_.network; }
  const Mapping& mapping() const { return mapping_; }
  const PassStore& pass_store() const { return pass_store_; }
  bool rounds_partial_sums() const { return split_ && split_->rounds; }
  const MappingProblem& problem() const { return problem_; }
  /// The name of the mapper that has run, "pins", "file" or "given".
  const std::string& origin() const { return origin_; }
  /// The same, but for a file that is known to come from a mapper, it names that.
  const std::string& author() const { return mapped_by_.empty() ? origin_ : mapped_by_; }
  /// Whether the mapping rests on `problem().activity`.
  bool has_used_activity() const { return has_used_activity_; }
  const std::map<std::string, std::string>& input_hashes() const { return files_.hashes(); }

  /// The size of the fullest routing table. Throws InputError if it is too large.
  std::size_t routing_entries() const;
  /// What each core holds. The figures of a run stay zero.
  IndexedVector<TileId, CoreResult> describe_cores() const;

 private:
  void run_mapper(const Workload& workload);
  void share_mapping(Ranks& ranks);

  const Chip& chip_;
  std::optional<SplitNetwork> split_;
  MappingProblem problem_;
  InputFiles files_;
  std::string origin_;
  std::string mapped_by_;
  bool has_used_activity_ = false;
  Mapping mapping_;
  PassStore pass_store_;
};

/// A paper's own estimate from the cores' counts, over the cores whose settings ask for one.
std::optional<PublishedEstimate> published_estimate(const Chip& chip, const Plan& plan,
                                                    const IndexedVector<TileId, CoreResult>& cores,
                                                    std::uint64_t samples);

}  // namespace spikeloom

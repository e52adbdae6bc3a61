// The tree reductions within one step of a population that selects globally. The host broadcasts a
// request, and each core replies to its parent for its whole subtree.
//
// 1. With a rule-addressed projection, the cores count the spikes that they have sent, less those
//    that have reached them. A core first replies once it has sent all its own, so a sum of 0 shows
//    that none is in flight. Until then the host asks again.
// 2. The population's `Selector` queries the slices, until it broadcasts its decision.
#pragma once

#include <memory>
#include <vector>

#include "cores/tile/outbox.hpp"

namespace spikeloom {

/// What a message of `Kind::reduction` is, in its field `phase`.
enum class ReductionPhase : std::uint8_t {
  count_request,
  count_reply,
  query,
  decision,
  summed_reply,
  gathered_reply,
};

inline ReductionPhase phase_of(const MessageHeader& message) {
  return static_cast<ReductionPhase>(message.phase);
}

inline MessageHeader reduction_header(PopulationId population, Step step, ReductionPhase phase,
                                      bool is_recount) {
  return {.kind = Message::Kind::reduction,
          .population = population,
          .step = step,
          .phase = static_cast<std::uint8_t>(phase),
          .is_recount = is_recount};
}

/// The replies of a node's children to one request.
class ChildReplies {
 public:
  explicit ChildReplies(std::size_t children) : children_(children) {}

  void receive(const Message& message) {
    combined_.gathers |= phase_of(message) == ReductionPhase::gathered_reply;
    combined_.add(message.words, message.first_word);
    complete_ += message.ends_list ? 1 : 0;
  }

  bool has_all() const { return complete_ == children_; }
  /// It always has a first word.
  Reply& combined() { return combined_; }
  void clear() {
    combined_.words.assign(1, 0);
    combined_.gathers = false;
    complete_ = 0;
  }

 private:
  std::size_t children_;
  std::size_t complete_ = 0;
  Reply combined_{{0}};
};

/// The host's part.
class ReductionRoot {
 public:
  ReductionRoot(const RunContext& run, PopulationId population);

  /// Takes in a reply. If that completes a reduction, it broadcasts what follows, and returns that.
  TrafficSize receive(const Message& message, Outbox& outbox);

 private:
  ReductionPhase next_request(const Message& last_reply);

  const ReductionWiring& wiring_;
  const Recorder& recorder_;
  std::unique_ptr<Selector> selector_;
  ChildReplies replies_;
  std::vector<std::uint32_t> query_;
  int counts_ = 0;  ///< In this step, so far.
};

}  // namespace spikeloom

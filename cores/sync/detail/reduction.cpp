#include "cores/sync/detail/reduction.hpp"

namespace spikeloom {
namespace {

/// The first count all but never finds every spike delivered, since it starts while they are sent.
/// Always making a second keeps the priced traffic the same at every timing level.
constexpr int priced_counts = 2;

}  // namespace

ReductionRoot::ReductionRoot(const RunContext& run, PopulationId population)
    : wiring_(run.wiring.reduction(population)),
      recorder_(run.recorder),
      selector_(run.network[population].model->make_selector()),
      replies_(wiring_.tree[run.routes.topology().host()].children) {}

ReductionPhase ReductionRoot::next_request(const Message& last_reply) {
  if (phase_of(last_reply) != ReductionPhase::count_reply) {
    const bool is_decided = selector_->decide(last_reply.step, replies_.combined(), query_);
    return is_decided ? ReductionPhase::decision : ReductionPhase::query;
  }
  if (++counts_ < priced_counts || replies_.combined().words.front() != 0) {
    return ReductionPhase::count_request;
  }
  counts_ = 0;
  return ReductionPhase::query;
}

TrafficSize ReductionRoot::receive(const Message& message, Outbox& outbox) {
  replies_.receive(message);
  if (!replies_.has_all()) {
    return {};
  }
  const ReductionPhase phase = next_request(message);
  const TrafficSize sent = outbox.add_words(
      wiring_.host_to_all,
      reduction_header(message.population, message.step, phase, counts_ >= priced_counts), query_);
  replies_.clear();
  if (phase == ReductionPhase::decision) {
    recorder_.selected(message.population, message.step, selector_->last_selection());
    query_.clear();
  }
  return sent;
}

}  // namespace spikeloom

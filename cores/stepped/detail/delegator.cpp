#include "cores/stepped/detail/delegator.hpp"

#include <algorithm>
#include <utility>

#include "network/engine/detail/host_time.hpp"

namespace spikeloom {
namespace {

/// For a source that only the kernel's thread can integrate.
constexpr std::size_t never_large = ~std::size_t{0};

}  // namespace

SteppedCore::Delegator::Delegator(SteppedCore& core) : core_(core), workers_(*core.run().workers) {
  for (const PopulationId source : core.run().network.populations().ids()) {
    double each_s = 0;
    bool is_possible = !core.projections_from(source).empty();
    for (const InputProjection& incoming : core.projections_from(source)) {
      const Slice& slice = core.slice_of(incoming.resident);
      is_possible &= slice.can_integrate_apart(incoming.input);
      each_s += host_time::to_integrate(slice, incoming.input);
    }
    large_from_.add(is_possible
                        ? static_cast<std::size_t>(workers_.threads().smallest_job_s / each_s) + 1
                        : never_large);
  }
  for (const LocalSlice& local : core.slices_) {
    pulling_s_.push_back(host_time::to_pull(local.slice));
    evaluation_s_.push_back(pulling_s_.back() +
                            host_time::update_s *
                                static_cast<double>(local.slice.neurons().size()));
  }
}

std::size_t SteppedCore::Delegator::fewest_spikes() const {
  return std::ranges::min(large_from_);
}

void SteppedCore::Delegator::start(std::function<void()> work, std::function<void()> then) {
  job_.work = std::move(work);
  workers_.start(job_);
  core_.wait_for_kernel(std::move(then));
}

bool SteppedCore::Delegator::try_integrate(const Message& message) {
  if (has_integrated() || message.address != Message::Address::source ||
      message.spikes.size() < large_from_[message.population]) {
    return false;
  }
  start([this, &message] { integrate(message); }, [this] { workers_.finish(job_); });
  return true;
}

void SteppedCore::Delegator::integrate(const Message& message) {
  for (const InputProjection& incoming : core_.projections_from(message.population)) {
    Slice& slice = core_.slice_of(incoming.resident);
    const ThreadWorkspace workspace(slice, core_.run().workspace);
    integrated_.push(slice.integrate(incoming.input, message.step, message.spikes));
  }
}

bool SteppedCore::Delegator::try_evaluate(LocalSlice& local, Step step) {
  if (evaluation_s_[local.index] < workers_.threads().smallest_job_s || local.selection ||
      !local.slice.can_evaluate_apart()) {
    return false;
  }
  local_ = &local;
  step_ = step;
  local.slice.reset_if_due(step);
  core_.outbox().reserve_bursts(local.id);
  start([this] { evaluate(); },
        [this] {
          workers_.finish(job_);
          core_.end_step(*local_, step_, true, core_.charge_fired(*local_, step_, fired_));
        });
  return true;
}

void SteppedCore::Delegator::evaluate() {
  {
    const ThreadWorkspace workspace(local_->slice, core_.run().workspace);
    fired_ = core_.fire(*local_, step_, workspace.get());
    store_.take_from(workspace.get());
  }
  // The core will take these in next, in this order.
  for (const Outbox::Item& item : core_.outbox().items()) {
    if (item.outlet.loops_back && large_from_[local_->population] != never_large) {
      integrate(*item.payload);
    }
  }
}

void SteppedCore::Delegator::note_evaluation(const LocalSlice& local,
                                             const Evaluation& evaluation) {
  evaluation_s_[local.index] = pulling_s_[local.index] + host_time::taken_by(evaluation);
}

}  // namespace spikeloom

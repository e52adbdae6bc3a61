#include "network/engine/pulled_input.hpp"

#include <algorithm>

namespace spikeloom {

PulledInput::PulledInput(const Projection& projection, const NeuronSet& targets,
                         SliceSynapses synapses, ValueBoards& boards)
    : connectivity_(projection.connectivity.get()),
      kernel_(std::move(synapses.puller)),
      boards_(&boards),
      sources_(connectivity_->sources_of(targets)),
      source_count_(total_size(sources_)),
      synapses_(connectivity_->count_synapses(targets)),
      run_length_(synapses.run_length) {}

std::shared_ptr<ValueBoard> PulledInput::board_for(Step due) {
  std::erase_if(*boards_, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<ValueBoard>& known = (*boards_)[{connectivity_, due}];
  std::shared_ptr<ValueBoard> board = known.lock();
  if (!board) {
    const std::int64_t size = connectivity_->source_shape().size();
    board = std::make_shared<ValueBoard>(std::vector<std::int32_t>(size), std::vector<bool>(size));
    known = board;
  }
  return board;
}

/// `run` holds sources with consecutive numbers. Every slice gets them in the same runs.
void PulledInput::note_run(Pending& pending, std::span<const Spike> run) const {
  const std::int64_t first = connectivity_->source_shape().number(run.front().at);
  if (ValueBoard& board = *pending.board; !board.starts_a_run[first]) {
    board.starts_a_run[first] = true;
    std::ranges::transform(run, board.values.begin() + first, &Spike::value);
  }
  for (const Range wanted : sources_) {
    if (const Range part = wanted.overlap({first, first + std::ssize(run)}); part.size() > 0) {
      pending.received.push_back(part);
      pending.count += part.size();
    }
  }
}

IntegrationWork PulledInput::receive(Step due, std::span<const Spike> spikes) {
  if (spikes.empty()) {
    return {};
  }
  Pending& pending = pending_[due];
  if (!pending.board) {
    pending.board = board_for(due);
  }
  const Shape shape = connectivity_->source_shape();
  const IntegrationWork before = work_for(pending.count);
  if (shape.number(spikes.back().at) - shape.number(spikes.front().at) + 1 == std::ssize(spikes)) {
    note_run(pending, spikes);
  } else {
    for (const Spike& spike : spikes) {
      note_run(pending, {&spike, 1});
    }
  }
  // Differences of a running total add up exactly, however the values were cut into messages.
  const IntegrationWork after = work_for(pending.count);
  return {after.events - before.events, after.runs - before.runs, after.synapses - before.synapses};
}

IntegrationWork PulledInput::work_for(std::uint64_t values) const {
  const std::uint64_t synapses = values == 0 ? 0 : synapses_ * values / source_count_;
  return {.events = values, .runs = synapses / run_length_, .synapses = synapses};
}

void PulledInput::add_to(Step step, std::span<double> sums) {
  const auto due = pending_.extract(step);
  if (!due) {
    return;
  }
  const auto& [board, received, count] = due.mapped();
  if (count == source_count_) {
    kernel_->pull(board->values, sums);
    return;
  }
  // A value that was lost on the way counts as 0.
  std::vector<std::int32_t> values(board->values.size());
  for (const Range run : received) {
    std::copy_n(board->values.begin() + run.begin, run.size(), values.begin() + run.begin);
  }
  kernel_->pull(values, sums);
}

}  // namespace spikeloom

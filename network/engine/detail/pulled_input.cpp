// A slice sums only the values in the messages that have reached it. One that was lost counts as 0.

#include <algorithm>
#include <cstring>
#include <map>
#include <utility>

#include "network/engine/detail/synaptic_input.hpp"

namespace spikeloom {
namespace {

class PulledValues final : public SynapticInput {
 public:
  PulledValues(const Connectivity& connectivity, const NeuronSet& targets, SliceSynapses synapses,
               Workspace& workspace)
      : shape_(connectivity.source_shape()),
        kernel_(std::move(synapses.puller)),
        workspace_(&workspace),
        sources_(connectivity.sources_of(targets)),
        source_count_(total_size(sources_)),
        synapses_(connectivity.count_synapses(targets)),
        run_length_(synapses.run_length) {}

  /// `spikes` are by ascending source.
  IntegrationWork receive(Step due, std::span<const Spike> spikes,
                          PendingInput& /*pending*/) override {
    if (spikes.empty()) {
      return {};
    }
    if (due != latest_due_) {
      latest_due_ = due;
      latest_ = &received_[due];
    }
    Received& received = *latest_;
    const Range run{shape_.number(spikes.front().at), shape_.number(spikes.back().at) + 1};
    if (run.size() == std::ssize(spikes) && run.size() >= shortest_shared_run) {
      received.runs.emplace_back(run.begin, values_of(spikes));
      received.wanted += count_wanted(run);
    } else {
      for (const Spike& spike : spikes) {
        const std::int64_t source = shape_.number(spike.at);
        received.singles.emplace_back(source, spike.value);
        received.wanted += count_wanted({source, source + 1});
      }
    }
    // Differences of a running total add up exactly, however the values were cut into messages.
    const IntegrationWork after = work_for_values(received.wanted);
    const IntegrationWork before = std::exchange(received.work, after);
    return {after.events - before.events, after.runs - before.runs,
            after.synapses - before.synapses};
  }

  IntegrationWork work_for(std::span<const Spike> spikes) const override {
    return work_for_values(spikes.size());
  }

  void drain(Step step, NeuronInputs& inputs) override {
    latest_due_ = never;
    const auto due = received_.extract(step);
    if (!due) {
      return;
    }
    std::vector<std::int32_t>& values = workspace_->values;
    if (due.mapped().wanted != source_count_ || std::ssize(values) != shape_.size()) {
      values.assign(shape_.size(), 0);
    }
    for (const auto& [first, run] : due.mapped().runs) {
      std::ranges::copy(*run, values.begin() + first);
    }
    for (const auto& [source, value] : due.mapped().singles) {
      values[source] = value;
    }
    kernel_->pull(values, {workspace_->input.data(), inputs.input.size()});
  }

  bool is_self_contained() const override { return kernel_->is_self_contained(); }
  void work_in(Workspace& workspace) override { workspace_ = &workspace; }

 private:
  using Values = std::shared_ptr<const std::vector<std::int32_t>>;
  static constexpr std::int64_t shortest_shared_run = 32;

  struct Received {
    std::vector<std::pair<std::int64_t, Values>> runs;  ///< By their first source.
    std::vector<std::pair<std::uint32_t, std::int32_t>> singles;
    std::int64_t wanted = 0;  ///< How many of the values have a target here.
    IntegrationWork work;
  };

  /// The receivers of a multicast come one after another. They share one copy if, and only if, what
  /// they have received is equal.
  Values values_of(std::span<const Spike> run) const {
    std::vector<Spike>& last = workspace_->last_run;
    if (last.size() != run.size() || std::memcmp(last.data(), run.data(), run.size_bytes()) != 0) {
      last.assign(run.begin(), run.end());
      auto values = std::make_shared<std::vector<std::int32_t>>(run.size());
      std::ranges::transform(run, values->begin(), &Spike::value);
      workspace_->last_run_values = std::move(values);
    }
    return workspace_->last_run_values;
  }

  std::int64_t count_wanted(Range run) const {
    std::int64_t count = 0;
    for (const Range wanted : sources_) {
      count += wanted.overlap(run).size();
    }
    return count;
  }

  /// It takes the synapses to be spread evenly over the sources.
  IntegrationWork work_for_values(std::uint64_t values) const {
    const std::uint64_t synapses = values == 0 ? 0 : synapses_ * values / source_count_;
    return {.events = values, .runs = synapses / run_length_, .synapses = synapses};
  }

  Shape shape_;
  std::unique_ptr<PullKernel> kernel_;
  Workspace* workspace_;
  std::vector<Range> sources_;
  std::int64_t source_count_;
  std::uint64_t synapses_;
  std::uint64_t run_length_;
  std::map<Step, Received> received_;
  // The entry that was used last.
  Step latest_due_ = never;
  Received* latest_ = nullptr;
};

}  // namespace

std::unique_ptr<SynapticInput> make_pulled_input(const Connectivity& connectivity,
                                                 const NeuronSet& targets, SliceSynapses synapses,
                                                 Workspace& workspace) {
  return std::make_unique<PulledValues>(connectivity, targets, std::move(synapses), workspace);
}

}  // namespace spikeloom

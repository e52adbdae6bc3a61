#include "compat/engine.hpp"

#include <algorithm>

#include "network/engine/detail/synaptic_input.hpp"

namespace spikeloom {

struct PulledInput::State {
  Workspace workspace;
  FixedPoint format{Network(), {}};
  PendingInput unused_sums{format, 0, workspace};
  std::unique_ptr<SynapticInput> input;
};

PulledInput::PulledInput(const Projection& projection, const NeuronSet& targets,
                         SliceSynapses synapses, ValueBoards& /*boards*/)
    : state_(std::make_shared<State>()) {
  state_->input =
      make_pulled_input(*projection.connectivity, targets, std::move(synapses), state_->workspace);
}

IntegrationWork PulledInput::receive(Step due, std::span<const Spike> spikes) {
  return state_->input->receive(due, spikes, state_->unused_sums);
}

IntegrationWork PulledInput::work_for(std::uint64_t values) const {
  return state_->input->work_for(std::vector<Spike>(values));
}

void PulledInput::add_to(Step step, std::span<double> sums) {
  std::vector<double>& own = state_->workspace.input;
  own.assign(sums.begin(), sums.end());
  NeuronInputs inputs{.input = own};
  state_->input->drain(step, inputs);
  std::ranges::copy(own, sums.begin());
}

void record_winners(Recorder& recorder, Step step, std::uint64_t updates,
                    std::vector<std::uint32_t>& winners, std::vector<Spike>& spikes) {
  const PopulationId id(0);
  std::ranges::sort(winners);
  spikes.resize(winners.size());
  std::ranges::transform(winners, spikes.begin(),
                         [](std::uint32_t neuron) { return Spike{{neuron}}; });
  const std::vector<Reading> readings = read_stimulus(id, recorder.network()[id], step, spikes);
  recorder.evaluated(id, step, {updates, spikes, readings});
}

void tidy_packet(std::vector<std::uint32_t>& packet) {
  std::ranges::sort(packet);
  packet.erase(std::unique(packet.begin(), packet.end()), packet.end());
}

void run_contest(const KWinners& contest, Driver& driver, Recorder& recorder, std::uint64_t cycles,
                 std::uint64_t seed) {
  Population counters = recorder.network()[PopulationId(0)];
  counters.contest = {&contest, [](const KWinners* /*owned_by_the_caller*/) {}};
  Network network;
  network.add(std::move(counters));
  run_hardware_free(network, driver, recorder, cycles, seed);
}

}  // namespace spikeloom

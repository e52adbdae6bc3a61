#include "workloads/shapes/synthetic_events.hpp"

#include <cmath>

#include "workloads/terabrain/permutation.hpp"

namespace spikeloom::shapes {
namespace {

class SyntheticKernel : public NeuronKernel {
 public:
  SyntheticKernel(SyntheticEvents events, NeuronSet neurons)
      : events_(std::move(events)), neurons_(std::move(neurons)) {}

  bool is_self_contained() const override { return true; }

  std::size_t evaluate(Step step, const NeuronInputs& inputs, std::span<Firing> fired) override {
    return events_.draw(inputs.seed, step, neurons_, fired);
  }

 private:
  SyntheticEvents events_;
  NeuronSet neurons_;
};

/// It is priced as a sum that is read, cleared, given a bias, rectified, scaled and rounded.
NeuronTraits synthetic_traits(bool is_graded) {
  return {.name = "synthetic",
          .event_driven = false,
          .graded = is_graded,
          .work = {.evaluation = {{Opcode::load, 1},
                                  {Opcode::store, 1},
                                  {Opcode::add, 1},
                                  {Opcode::maximum, 1},
                                  {Opcode::multiply, 1},
                                  {Opcode::round, 1}}}};
}

class SyntheticModel : public NeuronModel {
 public:
  explicit SyntheticModel(SyntheticEvents events)
      : NeuronModel(synthetic_traits(events.bits > 1)), events_(std::move(events)) {}

  std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& /*parameters*/,
                                            const NeuronSet& neurons) const override {
    return std::make_unique<SyntheticKernel>(events_, neurons);
  }

 private:
  SyntheticEvents events_;
};

}  // namespace

std::int64_t SyntheticEvents::count() const {
  return std::llround((1 - zeros) * static_cast<double>(shape.outputs().size()));
}

std::size_t SyntheticEvents::draw(std::uint64_t seed, Step step, const NeuronSet& neurons,
                                  std::span<Firing> fired) const {
  const Shape outputs = shape.outputs();
  const terabrain::Permutation rank_of(outputs.size(), RandomStream(seed, layer).branch(step));
  const std::int64_t events = count();
  const auto size = static_cast<std::uint32_t>(neurons.size());
  std::size_t drawn = 0;
  for (std::uint32_t local = 0; local < size; ++local) {
    const Coord at = neurons.at(local);
    const Coord output = shape.pools() ? shape.output_of(at) : at;
    if (shape.sender_of(output) != at) {
      continue;
    }
    const std::uint32_t rank = rank_of(static_cast<std::uint32_t>(outputs.number(output)));
    if (rank < events) {
      fired[drawn++] = {local, static_cast<std::int32_t>(1 + rank % peak())};
    }
  }
  return drawn;
}

std::shared_ptr<const NeuronModel> make_synthetic_model(SyntheticEvents events) {
  return std::make_shared<SyntheticModel>(std::move(events));
}

}  // namespace spikeloom::shapes

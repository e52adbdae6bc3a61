#include "network/engine/accumulator.hpp"

#include "base/arithmetic.hpp"
#include "network/engine/vector_sums.hpp"

namespace spikeloom {

Accumulator::Accumulator(const FixedPoint& format, std::uint32_t neurons)
    : neurons_(neurons),
      unit_(format.unit()),
      changed_blocks_(divide_up(neurons, vector_sums::block_size)),
      sums_(zeros(format.sum_bits(), changed_blocks_.size() * vector_sums::block_size)) {}

Accumulator::Sums Accumulator::zeros(int bits, std::size_t size) {
  if (bits == 16) {
    return std::vector<std::int16_t>(size);
  }
  return bits == 32 ? Sums(std::vector<std::int32_t>(size)) : std::vector<std::int64_t>(size);
}

void Accumulator::add(const FixedWeights& weights, std::span<const WeightBlock> weight_blocks,
                      WeightBlockStrides strides) {
  std::visit(
      [&]<typename Sum>(std::vector<Sum>& sums) {
        using Weight = std::common_type_t<Sum, std::int32_t>;
        const vector_sums::Weights<Weight> words{
            std::get<std::vector<Weight>>(weights.words).data(), weights.fit_32_bits};
        vector_sums::add({sums.data(), changed_blocks_}, words, weight_blocks, strides);
      },
      sums_);
}

void Accumulator::add_stencil(const FixedWeights& weights, const Stencil& stencil,
                              std::span<const std::int16_t> plane) {
  const std::int32_t* words = std::get<std::vector<std::int32_t>>(weights.words).data();
  if (auto* sums = std::get_if<std::vector<std::int16_t>>(&sums_)) {
    vector_sums::add({sums->data(), changed_blocks_}, words, stencil, plane.data());
    return;
  }
  vector_sums::add({std::get<std::vector<std::int32_t>>(sums_).data(), changed_blocks_}, words,
                   stencil, plane.data());
}

void Accumulator::add_reals(std::span<const std::uint32_t> neurons,
                            std::span<const double> values) {
  auto& sums = std::get<std::vector<std::int64_t>>(sums_);
  const double scale = 1 / unit_;
  for (const std::uint32_t neuron : neurons) {
    sums[neuron] = (sums[neuron] + 2 * static_cast<std::int64_t>(values[neuron] * scale)) | 1;
    changed_blocks_[neuron / vector_sums::block_size] = 1;
  }
}

void Accumulator::reach(std::span<const std::uint8_t> flags) {
  std::ranges::fill(changed_blocks_, 1);
  std::visit(
      [flags](auto& sums) {
        std::ranges::transform(
            flags, sums, sums.begin(),
            []<typename Sum>(std::uint8_t flag, Sum sum) -> Sum { return sum | flag; });
      },
      sums_);
}

NeuronInputs Accumulator::drain_above(Workspace& workspace, double quiet_level) {
  if (const std::size_t room = changed_blocks_.size() * vector_sums::block_size;
      workspace.driven.size() < room) {
    workspace.driven.resize(room);
    workspace.input.resize(room);
  }
  const vector_sums::Listing listing{workspace.driven.data(), workspace.input.data(), unit_};
  const auto drain = [&](auto& sums) {
    return vector_sums::drain_above({sums.data(), changed_blocks_}, listing, quiet_level);
  };
  const auto [reached, listed] = std::visit(drain, sums_);
  return {.neurons = {listing.neurons, listed},
          .input = {listing.input, listed},
          .unlisted = reached - listed};
}

NeuronInputs Accumulator::drain_all(Workspace& workspace) {
  // Spread the list out in place. Going backwards never overwrites an entry that is still needed.
  std::size_t listed = drain_reached(workspace).neurons.size();
  for (std::uint32_t neuron = neurons_; neuron-- > 0;) {
    const bool is_listed = listed > 0 && workspace.driven[listed - 1] == neuron;
    workspace.input[neuron] = is_listed ? workspace.input[--listed] : 0.0;
    workspace.driven[neuron] = neuron;
  }
  return {{workspace.driven.data(), neurons_}, {workspace.input.data(), neurons_}};
}

PendingInput::OfStep& PendingInput::operator[](Step step) {
  const auto place = std::ranges::lower_bound(steps_, step, {}, &OfStep::step);
  if (place != steps_.end() && place->step == step) {
    return *place;
  }
  if (spare_->empty()) {
    spare_->push_back(std::make_shared<Accumulator>(*format_, neurons_));
  }
  OfStep& added = *steps_.insert(place, {step, std::move(spare_->back())});
  spare_->pop_back();
  most_steps_ = std::max(most_steps_, steps_.size());
  return added;
}

void PendingInput::keep_own_spares() {
  if (!own_spares_) {
    own_spares_ = std::make_unique<SpareSums>();
    spare_ = own_spares_.get();
  }
}

void PendingInput::pop() {
  spare_->push_back(std::move(steps_.front().sums));
  steps_.erase(steps_.begin());
}

}  // namespace spikeloom

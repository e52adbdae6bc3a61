#include "cores/rtl/image.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/arithmetic.hpp"
#include "base/text.hpp"

namespace spikeloom::rtl {
namespace {

using PatchWords = std::array<std::uint32_t, words_per_patch>;

constexpr std::uint32_t last_patch_bit = 1U << 31;
constexpr std::uint32_t graded_bit = 1U << 30;
constexpr std::uint32_t most_runs_along_side = 255;

bool is_quantised(const Layer& layer) {
  return layer.population.model->traits().name == "quantised";
}

/// What 1 stands for in a layer's sums: the largest power of two that divides all that is added.
double unit_of(const Layer& layer) {
  double unit = layer.format.unit();
  if (!is_quantised(layer)) {
    return unit;
  }
  for (const char* name : {"bias", "step"}) {
    for (const double value : layer.population.parameters.at(name).distinct()) {
      while (std::fmod(value, unit) != 0) {
        unit /= 2;
      }
    }
  }
  return unit;
}

std::int32_t to_word(double number) {
  return static_cast<std::int32_t>(number);
}

class ImageMaker {
 public:
  ImageMaker(const Design& design, const Network& network, Location where)
      : design_(design), network_(network), where_(std::move(where)) {
    image_.first_patch = decltype(image_.first_patch)(network.populations().size());
  }

  void add(const Slice& slice, std::uint32_t index) {
    const auto size = static_cast<std::uint32_t>(slice.neurons().size());
    write(Region::slices, 2 * index, size << 16 | first_neuron_);
    write(Region::slices, 2 * index + 1, is_quantised(slice.layer()) ? 1 : 0);
    const double unit = unit_of(slice.layer());
    add_neurons(slice, unit);
    for (std::size_t input = 0; input < slice.layer().inputs.size(); ++input) {
      list_patches(slice, input);
      add_weights(slice, input, unit);
    }
    first_neuron_ += divide_up<std::uint32_t>(size, flags_per_word) * flags_per_word;
  }

  Image finish() {
    for (auto& [source, patches] : patches_) {
      image_.first_patch[source.first][source.second] = words_;
      patches.back()[1] |= last_patch_bit;
      for (const PatchWords& patch : patches) {
        for (const std::uint32_t word : patch) {
          write(Region::synapses, words_++, word);
        }
      }
    }
    if (words_ > design_.words) {
      throw InputError(
          where_,
          fmt::format("a core's weights and patches take {} words, but {} has {}",
                      with_commas(words_), design_.top, with_commas(design_.words)),
          "Use the mapper 'optimise', whose boxes take fewer patches, or raise WORDS.");
    }
    for (std::uint32_t word = 0; word < design_.slots * design_.neurons / flags_per_word; ++word) {
      write(Region::flags, word, 0);
    }
    return std::move(image_);
  }

 private:
  void write(Region region, std::uint32_t index, std::uint32_t data) {
    image_.writes.push_back({static_cast<std::uint32_t>(region) << 28 | index, data});
  }

  void add_neurons(const Slice& slice, double unit) {
    const auto values = [&slice](const char* name) {
      return LocalValues<double>(
          slice.layer().population.parameters.at(name).localise(slice.neurons()));
    };
    const bool quantises = is_quantised(slice.layer());
    const LocalValues<double> parameter = values(quantises ? "step" : "threshold");
    const LocalValues<double> bias = quantises ? values("bias") : LocalValues<double>({0.0});
    for (std::uint32_t local = 0; local < slice.neurons().size(); ++local) {
      // An integer is above a threshold just if it is above that threshold's floor.
      write(Region::parameters, first_neuron_ + local,
            to_word(std::floor(parameter[local] / unit)));
      write(Region::potentials, first_neuron_ + local, to_word(bias[local] / unit));
      write(Region::levels, first_neuron_ + local, 0);
    }
  }

  void add_weights(const Slice& slice, std::size_t input, double unit) {
    const FixedWeights& weights = slice.weights(input);
    const double scale = slice.layer().format.unit() / unit;
    for (std::size_t index = 0; index < weights.size(); ++index) {
      write(Region::synapses, words_++, to_word(static_cast<double>(weights[index]) * scale));
    }
  }

  /// Its weights must be the next to be written.
  void list_patches(const Slice& slice, std::size_t input) {
    const Projection& projection = slice.layer().inputs[input];
    const Population& source = network_[projection.source];
    const std::uint32_t flags = (source.graded ? graded_bit : 0) | projection.delay << 24;
    const WeightBlockStrides strides = slice.strides(input);
    for (const Range run : projection.connectivity->sources_of(slice.neurons())) {
      for (std::int64_t neuron = run.begin; neuron < run.end; ++neuron) {
        for (const WeightBlock& patch :
             slice.weight_blocks_for(input, {source.shape.coord(neuron)})) {
          const auto usual = static_cast<std::uint32_t>(slice.run_length(input));
          const bool is_cut =
              patch.length % usual == 0 && patch.length / usual <= most_runs_along_side;
          const std::uint32_t length = is_cut ? usual : patch.length;
          if (patch.rows > most_runs_along_side) {
            throw InputError(where_, "a window is over 255 rows high",
                             "Keep its layer on another kind of core with chip.mapping.pins.");
          }
          patches_[{projection.source, neuron}].push_back(
              {length << 16 | (first_neuron_ + patch.first_sum),
               flags | (words_ + patch.first_weight),
               patch.rows << 24 | patch.length / length << 16 | strides.sums, strides.weights});
        }
      }
    }
  }

  const Design& design_;
  const Network& network_;
  Location where_;
  Image image_;
  std::map<std::pair<PopulationId, std::int64_t>, std::vector<PatchWords>> patches_;
  std::uint32_t first_neuron_ = 0;  ///< Of the next slice.
  std::uint32_t words_ = 0;
};

}  // namespace

std::string number_refusal(const Layer& layer) {
  double largest = 0;
  for (const Projection& input : layer.inputs) {
    for (const float weight : input.connectivity->weights()) {
      largest = std::max<double>(largest, std::abs(weight));
    }
  }
  for (const auto& [name, values] : layer.population.parameters) {
    for (const double value : values.distinct()) {
      largest = std::max(largest, std::abs(value));
    }
  }
  const double unit = unit_of(layer);
  if (largest / unit < 0x1p31) {
    return "";
  }
  return fmt::format(
      "has 32-bit integers, but these weights and parameters need steps of 2^{} up to {:g}",
      std::ilogb(unit), largest);
}

Image make_image(const Design& design, const Network& network, std::span<const Slice* const> slices,
                 const Location& where) {
  ImageMaker maker(design, network, where);
  for (std::uint32_t index = 0; index < slices.size(); ++index) {
    maker.add(*slices[index], index);
  }
  return maker.finish();
}

}  // namespace spikeloom::rtl

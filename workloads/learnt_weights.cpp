#include "workloads/learnt_weights.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <limits>
#include <map>
#include <set>

#include "base/arithmetic.hpp"
#include "base/text.hpp"
#include "importers/arrays/npy.hpp"
#include "network/plasticity/plasticity.hpp"

namespace spikeloom {
namespace {

using Ends = std::pair<PopulationId, PopulationId>;

/// All the projections with a learning rule from one population to another.
struct Bundle {
  std::string name;
  Shape sources;
  std::int64_t targets = 0;
  bool is_matrix = false;
  std::set<Step> delays{};
  bool is_switched_on = false;
  bool is_saved = false;
  bool is_probed = false;
  std::string file_stem{};

  std::string weights_file() const {
    return "weights-" + file_stem + (is_matrix ? ".npy" : ".csv");
  }
  std::string changes_file() const { return "weight-changes-" + file_stem + ".csv"; }
};

/// Users name the populations, so a name may be no file's, or become that of another.
std::string make_file_stem(std::string stem, std::set<std::string>& taken) {
  constexpr std::size_t longest = 100;
  stem.resize(std::min(stem.size(), longest));
  std::ranges::replace_if(
      stem, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '-'; }, '_');
  while (!taken.insert(lower_case(stem)).second) {
    stem += '_';
  }
  return stem;
}

std::map<Ends, Bundle> list_bundles(const Network& network) {
  std::map<Ends, Bundle> bundles;
  std::set<std::string> stems;
  for (const PopulationId id : network.populations().ids()) {
    const Population& target = network[id];
    for (const Projection& input : network.inputs_of(id)) {
      const Plasticity* plasticity = input.connectivity->plasticity();
      if (plasticity == nullptr) {
        continue;
      }
      const Population& source = network[input.source];
      const auto [entry, is_first] = bundles.try_emplace(
          {input.source, id},
          Bundle{source.name + "->" + target.name, source.shape, target.shape.size()});
      Bundle& bundle = entry->second;
      if (is_first) {
        bundle.file_stem = make_file_stem(source.name + "-" + target.name, stems);
      }
      bundle.is_matrix = is_first && input.connectivity->name() == "dense";
      bundle.delays.insert(input.delay);
      bundle.is_switched_on |= plasticity->steps.size() > 0;
      bundle.is_saved |= plasticity->saves;
      bundle.is_probed = std::ranges::count(target.probes, Probe::weights, &Probe::variable) > 0;
    }
  }
  return bundles;
}

/// In a form that a projection's `weights` and `delay` read.
std::string write_weights(const Bundle& bundle, std::span<const LearntWeight> weights) {
  if (bundle.is_matrix) {
    std::vector<double> matrix(weights.size());
    std::ranges::transform(weights, matrix.begin(), &LearntWeight::weight);
    return to_shaped_npy(matrix, fmt::format("{}, {}", bundle.targets, bundle.sources.size()));
  }
  const bool has_delays = bundle.delays.size() > 1;
  std::string text = has_delays ? "source,target,weight,delay\n" : "source,target,weight\n";
  for (const auto& [place, weight, writes] : weights) {
    text += fmt::format("{},{},{}", place.source, place.target, weight);
    text += has_delays ? fmt::format(",{}\n", place.delay) : "\n";
  }
  return text;
}

std::string write_changes(Ends ends, const std::vector<WeightChange>& changes) {
  std::string text = "step,source,target,before,after\n";
  for (const auto& [step, place, before, after] : changes) {
    if (Ends(place.from, place.to) == ends) {
      text += fmt::format("{},{},{},{},{}\n", step, place.source, place.target, before, after);
    }
  }
  return text;
}

/// An image's channels lie below each other. Other sources are a row for each target.
WeightImage draw_weights(const Bundle& bundle, std::span<const LearntWeight> weights) {
  constexpr std::int64_t most_pixels = 1 << 14;
  constexpr std::int64_t most_weights = 400'000;
  constexpr std::int64_t longest_side = 400;
  const auto [channels, rows, columns] = bundle.sources;
  const bool is_image = rows > 1 && columns > 1 && bundle.sources.size() <= most_pixels;
  WeightImage image{bundle.name, is_image ? channels * rows : 1,
                    is_image ? columns : std::min(bundle.sources.size(), 2 * longest_side)};
  const std::int64_t sources = image.rows * image.columns;
  const std::int64_t targets = std::min({bundle.targets, longest_side, most_weights / sources});
  image.is_sample = sources < bundle.sources.size() || targets < bundle.targets;
  image.weights.assign(sources * targets, std::numeric_limits<float>::quiet_NaN());
  for (const auto& [place, weight, writes] : weights) {
    if (place.source < sources && place.target < targets) {
      image.weights[place.target * sources + place.source] = static_cast<float>(weight);
    }
  }
  return image;
}

std::span<const LearntWeight> weights_of(Ends ends, const std::vector<LearntWeight>& all) {
  const auto found = std::ranges::equal_range(all, ends, {}, [](const LearntWeight& learnt) {
    return Ends(learnt.place.from, learnt.place.to);
  });
  return {found.begin(), found.end()};
}

void add_figures(const Bundle& bundle, std::span<const LearntWeight> weights,
                 std::map<std::string, Value::Map>& figures, std::vector<std::string>& warnings) {
  double sum = 0;
  std::uint64_t writes = 0;
  std::uint64_t most_writes = 0;
  for (const LearntWeight& learnt : weights) {
    sum += learnt.weight;
    writes += learnt.writes;
    most_writes = std::max(most_writes, learnt.writes);
  }
  figures["mean_weights"].emplace_back(bundle.name,
                                       weights.empty() ? Value() : ratio(sum, weights.size()));
  figures["weight_writes"].emplace_back(bundle.name, writes);
  figures["most_writes"].emplace_back(bundle.name, most_writes);
  if (writes == 0 && bundle.is_switched_on) {
    warnings.push_back(fmt::format(
        "No weight of {} has changed. Check that both sides fire in the plasticity's steps, and "
        "with chip.numerics=device, that the changes are not rounded away and the devices not "
        "stuck.",
        quote(bundle.name)));
  }
}

}  // namespace

std::vector<std::string> name_weight_files(const Network& network) {
  std::vector<std::string> names;
  for (const auto& [ends, bundle] : list_bundles(network)) {
    if (bundle.is_saved) {
      names.push_back(bundle.weights_file());
    }
    if (bundle.is_probed) {
      names.push_back(bundle.changes_file());
    }
  }
  return names;
}

Answer with_learnt_weights(Answer answer, const Recorder& recorder) {
  constexpr std::size_t most_images = 8;
  const auto weights = std::make_shared<const std::vector<LearntWeight>>(recorder.learnt_weights());
  const auto changes = std::make_shared<const std::vector<WeightChange>>(recorder.weight_changes());
  std::map<std::string, Value::Map> figures;
  for (const auto& entry : list_bundles(recorder.network())) {
    const auto& [ends, bundle] = entry;
    add_figures(bundle, weights_of(ends, *weights), figures, answer.warnings);
    if (answer.weight_images.size() < most_images) {
      answer.weight_images.emplace_back([entry, weights] {
        return draw_weights(entry.second, weights_of(entry.first, *weights));
      });
    }
    if (bundle.is_saved) {
      answer.files[bundle.weights_file()] = [entry, weights] {
        return write_weights(entry.second, weights_of(entry.first, *weights));
      };
    }
    if (bundle.is_probed) {
      answer.files[bundle.changes_file()] = [entry, changes] {
        return write_changes(entry.first, *changes);
      };
    }
  }
  for (auto& [key, by_projection] : figures) {
    answer.result[key] = std::move(by_projection);
  }
  return answer;
}

}  // namespace spikeloom

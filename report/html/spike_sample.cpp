#include "report/html/spike_sample.hpp"

#include <algorithm>
#include <bit>
#include "base/arithmetic.hpp"
#include "base/random.hpp"
#include "report/html/page.hpp"
#include "workloads/growth/neuron.hpp"

namespace spikeloom {

namespace {

constexpr std::int64_t board_side = 160;
constexpr std::size_t most_selections = 2000;

Range middle_of(std::int64_t extent) {
  const std::int64_t first = std::max<std::int64_t>(extent - board_side, 0) / 2;
  return {first, std::min(first + board_side, extent)};
}

}  // namespace

SpikeSample::SpikeSample(const Workload& workload, const SpikeWindow& window)
    : network_(workload.network), window_(window), end_(window.steps.end) {
  const Value* named = workload.settings.find("type");
  const std::string type = named == nullptr ? "" : named->as<std::string>();
  for (const PopulationId id : network_.populations().ids()) {
    const Population& layer = network_[id];
    // An odd stride does not fall on the same columns of every row.
    const bool has_few_spikes = !layer.is_stimulus() && layer.model->traits().selects_globally;
    strides_.push_back(has_few_spikes ? 1 : divide_up(layer.shape.size(), window.most_neurons) | 1);
    if (type == "life" && layer.name == "board") {
      board_ = id;
      board_part_ = {{0, 1}, middle_of(layer.shape.rows), middle_of(layer.shape.columns)};
    }
  }
  if (type == "growth-transform") {
    largest_spike_ = static_cast<std::int64_t>(workload.settings.at("epsilon").as<double>() /
                                               growth::value_unit);
  }
}

void SpikeSample::operator()(PopulationId population, Step step, std::span<const Spike> spikes) {
  if (step < window_.steps.begin || population != window_.layer.value_or(population)) {
    return;
  }
  last_step_ = std::max(last_step_, step);
  if (population == board_ && step - window_.steps.begin < window_.board_steps) {
    draw_board(step, spikes);
  }
  if (step < end_) {
    keep(population, step, spikes, first_);
  }
  while (first_.is_too_large(window_.most_spikes)) {
    stop_at(first_.by_step.rbegin()->first);
  }
  if (window_.draws_later_steps && is_drawn(step)) {
    keep(population, step, spikes, drawn_);
    thin_out();
  }
}

void SpikeSample::operator()(PopulationId /*population*/, Step step, const Selection& selection) {
  if (step >= window_.steps.begin && step < end_ && selections_.size() < most_selections) {
    selections_[step] = selection;
  }
}

void SpikeSample::stop_at(Step step) {
  end_ = std::min(end_, step);
  while (!first_.by_step.empty() && first_.by_step.rbegin()->first >= end_) {
    first_.spikes -= first_.by_step.extract(std::prev(first_.by_step.end())).mapped().size();
  }
}

bool SpikeSample::Steps::is_too_large(std::size_t most_spikes) const {
  return (spikes > most_spikes && by_step.size() > 1) || by_step.size() > most_spikes;
}

// By lot, since every nth step would fall on the same phase of a periodic network.
bool SpikeSample::is_drawn(Step step) const {
  return std::countr_zero(scramble(static_cast<std::uint64_t>(step) + 1)) >= thinning_;
}

void SpikeSample::keep(PopulationId population, Step step, std::span<const Spike> spikes,
                       Steps& steps) const {
  const Shape shape = network_[population].shape;
  const std::int64_t stride = strides_[population.value()];
  std::vector<Kept>& kept = steps.by_step[step];
  for (const Spike& spike : spikes) {
    if (const std::int64_t neuron = shape.number(spike.at);
        spike.value != 0 && std::abs(spike.value) <= largest_spike_ && neuron % stride == 0 &&
        window_.neurons.contains(neuron)) {
      kept.push_back({population.value(), neuron});
      ++steps.spikes;
    }
  }
}

void SpikeSample::thin_out() {
  while (drawn_.is_too_large(window_.most_spikes)) {
    ++thinning_;
    std::erase_if(drawn_.by_step, [this](const auto& entry) { return !is_drawn(entry.first); });
    drawn_.spikes = 0;
    for (const auto& [step, kept] : drawn_.by_step) {
      drawn_.spikes += kept.size();
    }
  }
}

void SpikeSample::draw_board(Step step, std::span<const Spike> spikes) {
  std::vector<std::uint8_t>& frame = frames_[step];
  frame.resize(divide_up<std::size_t>(board_part_.size(), 8));
  for (const Spike& spike : spikes) {
    if (board_part_.contains(spike.at)) {
      const std::int64_t cell =
          (spike.at.row - board_part_.rows.begin) * board_part_.columns.size() + spike.at.column -
          board_part_.columns.begin;
      frame[cell / 8] |= 1U << cell % 8;
    }
  }
}

Value SpikeSample::describe_raster() const {
  std::vector<std::int64_t> triples;
  std::map<Step, std::vector<Kept>> by_step = first_.by_step;
  by_step.insert(drawn_.by_step.begin(), drawn_.by_step.end());
  bool is_thinned = false;
  for (auto& [step, kept] : by_step) {
    std::ranges::sort(kept);
    const std::size_t stride =
        std::max<std::size_t>(divide_up(kept.size(), window_.most_spikes), 1);
    is_thinned |= stride > 1;
    for (std::size_t i = 0; i < kept.size(); i += stride) {
      triples.insert(triples.end(), {step, kept[i].layer, kept[i].neuron});
    }
  }
  return Value::Map{{"spikes", triples},
                    {"strides", strides_},
                    {"end", end_ == never ? Value() : end_},
                    {"step_stride", std::int64_t{1} << thinning_},
                    {"last_step", last_step_},
                    {"is_thinned", is_thinned}};
}

Value SpikeSample::describe_board() const {
  if (!board_) {
    return {};
  }
  Value::List frames;
  for (const auto& [step, frame] : frames_) {
    frames.emplace_back(to_base64(frame));
  }
  return Value::Map{{"rows", board_part_.rows.size()},
                    {"columns", board_part_.columns.size()},
                    {"is_part", board_part_.size() < network_[*board_].shape.size()},
                    {"frames", frames}};
}

Value SpikeSample::describe_selections() const {
  Value::List described;
  for (const auto& [step, selection] : selections_) {
    described.emplace_back(Value::Map{
        {"step", step}, {"histogram", selection.histogram}, {"threshold", selection.threshold}});
  }
  return described;
}

}  // namespace spikeloom

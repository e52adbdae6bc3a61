#include "workloads/cortex/level.hpp"

#include <algorithm>
#include <bit>
#include "base/arithmetic.hpp"

namespace spikeloom::cortex {

namespace {

/// Each row of targets reads a box of sources.
class Fields : public Connectivity {
 public:
  Fields(Shape source, Shape target, std::vector<Box> fields, bool has_weights)
      : Connectivity(source, target), fields_(std::move(fields)), has_weights_(has_weights) {}

  std::string_view name() const override { return "plastic"; }
  bool is_plastic() const override { return true; }
  std::span<const float> weights() const override { return {}; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> /*weights*/) const override {
    return std::make_shared<Fields>(*this);
  }
  std::int64_t largest_fan_in() const override {
    return std::ranges::max(fields_, {}, &Box::size).size();
  }

  std::vector<Range> sources_of(const NeuronSet& targets) const override {
    std::vector<Range> runs;
    for (const Box& field : fields_of(targets)) {
      std::ranges::copy(NeuronSet(source_shape(), field).runs(), std::back_inserter(runs));
    }
    return merge_runs(std::move(runs));
  }

  SynapseStorage storage_for(const NeuronSet& targets) const override {
    return {.weights = has_weights_ ? count_synapses(targets) : 0};
  }

  SliceSynapses lay_out(const NeuronSet& targets) const override {
    Box all = fields_of(targets).front();
    for (const Box& field : fields_of(targets)) {
      for (Range Box::* axis : {&Box::channels, &Box::rows, &Box::columns}) {
        all.*axis = {std::min((all.*axis).begin, (field.*axis).begin),
                     std::max((all.*axis).end, (field.*axis).end)};
      }
    }
    return {.plastic_sources = all};
  }

  /// With a weight of 1, since the real ones are the neurons' state.
  void for_each_synapse(const std::function<void(const Synapse&)>& visit) const override {
    for (std::int64_t target = 0; target < target_shape().size(); ++target) {
      for (const Range run :
           NeuronSet(source_shape(), fields_[target_shape().coord(target).row]).runs()) {
        for (std::int64_t source = run.begin; source < run.end; ++source) {
          visit({source, target, 1});
        }
      }
    }
  }

 private:
  std::span<const Box> fields_of(const NeuronSet& targets) const {
    return std::span(fields_).subspan(targets.bounds().rows.begin, targets.bounds().rows.size());
  }

  std::vector<Box> fields_;
  bool has_weights_;
};

class Kernel : public NeuronKernel {
 public:
  Kernel(std::shared_ptr<const Level> level, Range rows)
      : level_(std::move(level)), rows_(rows), lanes_(level_->shape.channels) {}

  std::size_t evaluate(Step step, const NeuronInputs& inputs, std::span<Firing> fired) override {
    if (hypercolumns_.empty()) {
      hypercolumns_ = make_hypercolumns(inputs.seed);
    }
    work_ = {};
    const auto control =
        std::ranges::find(inputs.events, level_->afferents.size(), &PlasticEvent::input);
    const bool trains = control != inputs.events.end() && control->spike.value > test_command;
    const RandomStream random = RandomStream(inputs.seed, "firing").branch(step);
    std::size_t count = 0;
    for (std::int64_t row = rows_.begin; row < rows_.end; ++row) {
      list_active(row, inputs.events);
      list_lanes(row, step, inputs.lanes);
      Presentation presentation{
          .active = active_, .lanes = lanes_, .random = random.branch(level_->first + row)};
      if (trains) {
        presentation.label = control->spike.value - test_command - 1;
      }
      if (const std::optional<std::size_t> winner =
              hypercolumns_[row - rows_.begin].present(presentation, work_)) {
        fired[count++] = {
            static_cast<std::uint32_t>((row - rows_.begin) * lanes_.size() + *winner)};
      }
    }
    return count;
  }

  PlasticWork plastic_work() const override { return work_; }

  std::vector<double> save() const override {
    std::vector<double> state;
    for (const Hypercolumn& hypercolumn :
         hypercolumns_.empty() ? make_hypercolumns(0) : hypercolumns_) {
      hypercolumn.save(state);
    }
    return state;
  }

 private:
  std::vector<Hypercolumn> make_hypercolumns(std::uint64_t seed) const {
    std::vector<Hypercolumn> made;
    for (std::int64_t row = rows_.begin; row < rows_.end; ++row) {
      made.emplace_back(level_->rule, level_->inputs_of(row), lanes_.size(), level_->forget_after,
                        RandomStream(seed, "weights").branch(level_->first + row));
      if (!level_->saved.empty()) {
        made.back().load(level_->saved[row]);
      }
    }
    return made;
  }

  /// In ascending order, so that the sums do not depend on the order of arrival.
  void list_active(std::int64_t row, std::span<const PlasticEvent> events) {
    is_active_.assign(divide_up<std::size_t>(level_->inputs_of(row), 64), 0);
    std::int64_t offset = 0;
    for (std::size_t input = 0; input < level_->afferents.size(); ++input) {
      const Box field = level_->afferents[input].fields[row];
      const auto height = static_cast<std::uint32_t>(field.rows.size());
      const auto width = static_cast<std::uint32_t>(field.columns.size());
      for (const auto& [from, spike] : events) {
        // A place before the field's corner wraps round to a large number.
        const auto down = static_cast<std::uint32_t>(spike.at.row - field.rows.begin);
        const auto across = static_cast<std::uint32_t>(spike.at.column - field.columns.begin);
        if (from == input && down < height && across < width) {
          const std::uint64_t index =
              offset + (down * width + across) * field.channels.end + spike.at.channel;
          is_active_[index / 64] |= std::uint64_t{1} << index % 64;
        }
      }
      offset += field.size();
    }
    active_.clear();
    for (std::uint32_t word = 0; word < is_active_.size(); ++word) {
      for (std::uint64_t bits = is_active_[word]; bits != 0; bits &= bits - 1) {
        active_.push_back(64 * word + std::countr_zero(bits));
      }
    }
  }

  void list_lanes(std::int64_t row, Step step, Lanes lanes) {
    for (std::size_t m = 0; m < lanes_.size(); ++m) {
      const bool is_disabled =
          step >= level_->disabled_from && level_->disabled[row * lanes_.size() + m];
      lanes_[m] = is_disabled ? LaneOutput::silent : lanes.of(m);
    }
  }

  std::shared_ptr<const Level> level_;
  Range rows_;
  std::vector<Hypercolumn> hypercolumns_;  ///< Made once the run's seed is known.
  std::vector<std::uint32_t> active_;
  std::vector<std::uint64_t> is_active_;  ///< A bit for each input.
  std::vector<LaneOutput> lanes_;
  PlasticWork work_;
};

/// Each minicolumn normalises its score, and takes part in a tree of comparisons.
NeuronTraits traits_for(const Level& level) {
  using enum Opcode;
  const auto rounds =
      static_cast<int>(std::bit_width(static_cast<std::uint64_t>(level.shape.channels - 1)));
  return {.name = "minicolumn",
          .state_variables = 4,
          .work = {.evaluation = {{load, 2 + rounds},
                                  {store, 1 + rounds},
                                  {maximum, rounds},
                                  {multiply, 2},
                                  {divide, 1},
                                  {exponential, level.rule == Rule::exact ? 1 : 0},
                                  {greater, 1},
                                  {capture, 1}}},
          .competes = true};
}

class Model : public NeuronModel {
 public:
  explicit Model(std::shared_ptr<const Level> level)
      : NeuronModel(traits_for(*level)), level_(std::move(level)) {}

  std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& /*parameters*/,
                                            const NeuronSet& neurons) const override {
    return std::make_unique<Kernel>(level_, neurons.bounds().rows);
  }

 private:
  std::shared_ptr<const Level> level_;
};

}  // namespace

std::size_t Level::inputs_of(std::int64_t hypercolumn) const {
  std::size_t inputs = 0;
  for (const Afferent& afferent : afferents) {
    inputs += afferent.fields[hypercolumn].size();
  }
  return inputs;
}

PopulationId add_level(Network& network, const std::shared_ptr<const Level>& level,
                       PopulationId control, bool saves_state) {
  const PopulationId id = network.add({.name = level->name,
                                       .shape = level->shape,
                                       .model = std::make_shared<Model>(level),
                                       .saves_state = saves_state});
  for (const auto& [source, fields] : level->afferents) {
    network.connect({source, id,
                     std::make_shared<Fields>(network[source].shape, level->shape, fields, true),
                     0});
  }
  const Shape one = network[control].shape;
  network.connect({control, id,
                   std::make_shared<Fields>(one, level->shape,
                                            std::vector(level->shape.rows, one.box()), false),
                   0});
  return id;
}

}  // namespace spikeloom::cortex

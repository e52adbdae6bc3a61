#include "workloads/cortex/level.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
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
      : level_(std::move(level)), rows_(rows), width_(level_->shape.channels) {}

  void start(const KernelContext& context) override {
    for (std::int64_t row = rows_.begin; row < rows_.end; ++row) {
      Hypercolumn hypercolumn(level_->rule, level_->inputs_of(row), width_, level_->forget_after,
                              RandomStream(context.seed, "weights").branch(level_->first + row));
      if (!level_->saved.empty()) {
        hypercolumn.load(level_->saved[row]);
      }
      hypercolumn.store_weights_through(context.on_weight_store);
      columns_.push_back({row, std::move(hypercolumn)});
    }
  }

  std::size_t score(Step step, const NeuronInputs& inputs) override {
    const auto control =
        std::ranges::find(inputs.events, level_->afferents.size(), &PlasticEvent::input);
    const bool trains = control != inputs.events.end() && control->spike.value > test_command;
    label_ = trains ? std::optional(control->spike.value - test_command - 1) : std::nullopt;
    random_ = RandomStream(inputs.seed, "firing").branch(step);
    work_ = {};
    for (Column& column : columns_) {
      list_active(column.row, inputs.events, column.active);
      work_.scored += column.hypercolumn.score(column.active);
    }
    return columns_.size() * width_;
  }

  bool filter_scores(const ScoreFilter& filter) override {
    std::vector<std::uint32_t> neurons(width_);
    for (Column& column : columns_) {
      std::iota(neurons.begin(), neurons.end(), first_neuron(column));
      filter(neurons, column.hypercolumn.scores());
    }
    return true;
  }

  std::size_t evaluate(Step step, const NeuronInputs& /*inputs*/,
                       std::span<Firing> fired) override {
    std::size_t count = 0;
    for (Column& column : columns_) {
      if (step >= level_->disabled_from) {
        silence_disabled(column);
      }
      column.winner = column.hypercolumn.select(presentation_to(column));
      if (column.winner) {
        fired[count++] = {static_cast<std::uint32_t>(first_neuron(column) + *column.winner)};
      }
    }
    return count;
  }

  std::uint64_t learn(Step /*step*/, const NeuronInputs& /*inputs*/,
                      std::span<const Firing> /*fired*/) override {
    for (Column& column : columns_) {
      work_.learned += column.hypercolumn.learn(presentation_to(column), column.winner);
    }
    return 0;
  }

  bool is_self_contained() const override { return true; }

  PlasticWork plastic_work() const override { return work_; }

  std::vector<double> save() const override {
    std::vector<double> state;
    for (const Column& column : columns_) {
      column.hypercolumn.save(state);
    }
    return state;
  }

 private:
  /// A hypercolumn, and its part in the current step.
  struct Column {
    std::int64_t row;
    Hypercolumn hypercolumn;
    std::vector<std::uint32_t> active;
    Hypercolumn::Choice winner;
  };

  std::size_t first_neuron(const Column& column) const {
    return (column.row - rows_.begin) * width_;
  }

  Presentation presentation_to(const Column& column) const {
    return {.active = column.active,
            .label = label_,
            .random = random_.branch(level_->first + column.row)};
  }

  void silence_disabled(Column& column) const {
    const std::span<double> scores = column.hypercolumn.scores();
    for (std::size_t m = 0; m < width_; ++m) {
      if (level_->disabled[column.row * width_ + m]) {
        scores[m] = score_through(LaneOutput::silent, scores[m]);
      }
    }
  }

  /// In ascending order, so that the sums do not depend on the order of arrival.
  void list_active(std::int64_t row, std::span<const PlasticEvent> events,
                   std::vector<std::uint32_t>& active) {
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
    active.clear();
    for (std::uint32_t word = 0; word < is_active_.size(); ++word) {
      for (std::uint64_t bits = is_active_[word]; bits != 0; bits &= bits - 1) {
        active.push_back(64 * word + std::countr_zero(bits));
      }
    }
  }

  std::shared_ptr<const Level> level_;
  Range rows_;
  std::size_t width_;  ///< The minicolumns of a hypercolumn.
  std::vector<Column> columns_;
  std::vector<std::uint64_t> is_active_;  ///< A bit for each input.
  // Of the current step.
  std::optional<std::int32_t> label_;
  RandomStream random_{0, ""};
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

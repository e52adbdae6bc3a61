#include "workloads/cortex/hierarchy.hpp"

#include <fmt/core.h>
#include "base/host_limits.hpp"
#include "network/neuron_runs.hpp"

namespace spikeloom::cortex {

namespace {

void declare_level(Schema& schema, Shape& shape) {
  schema.integer({"hypercolumns", "1", "In this level"}, shape.rows, {1, 4096});
  schema.integer({"minicolumns", "32", "In each"}, shape.channels, {1, 4096});
}

/// A minicolumn that memorises wins once in an epoch, and one that clusters wins its share.
std::int64_t default_forget_after(const Level& level, std::int64_t training) {
  return level.rule == Rule::competitive ? 10 * level.shape.channels
                                         : std::max<std::int64_t>(30, 2 * training);
}

// What some settings need.
constexpr const char* several_hierarchies = "more than one hierarchy";
constexpr const char* forgetting_rule = "workload.rule=exact or competitive";
constexpr const char* disabled_lanes = "workload.disable.lanes";

}  // namespace

void HierarchySettings::declare(Schema& schema) {
  schema.choice({"rule", "graded",
                 "'exact' memorises; 'graded' generalises, and uses the labels; 'competitive' "
                 "generalises without them"},
                family_, {"graded", "exact", "competitive"});
  schema.list(
      {"levels", "", "From the bottom up; the last has one hypercolumn"},
      [](Schema& keys) {
        Shape shape;
        declare_level(keys, shape);
      },
      [this](const Node& item, const std::string& prefix) { return read_level(item, prefix); });
  schema.choice(
      {"fan_in", "",
       "What a hypercolumn reads of the level below; if unset, a tree for the exact rule"},
      {"tree", "full"}, [this](std::size_t index) { fan_in_ = static_cast<FanIn>(index); });
  schema.integer_pair(
      {"fields.size", "", "Rows and columns that a hypercolumn of level 0 sees; all if unset"},
      field_size_, {1, 4096});
  schema.integer_pair({"fields.stride", "1", "From one field to the next"}, field_stride_,
                      {0, 4096});
  schema.integer_pair({"fields.corner", "0", "Row and column of the first field"}, field_corner_,
                      {0, 4096});
  schema.integer({"fields.columns", "1", "Fields side by side"}, field_columns_, {1, 4096});
  schema.integer({"hierarchies", "1", "Redundant copies, joined by an association hypercolumn"},
                 hierarchies_, {1, 64});
  schema.integer({"association", "32", "Its minicolumns", several_hierarchies}, association_,
                 {1, 4096});
  schema.integer({"forget_after", "",
                  "Presentations without a win that free a minicolumn; if unset twice the examples "
                  "or 30 (exact), or ten for each minicolumn of its hypercolumn (competitive)",
                  forgetting_rule},
                 forget_after_, {1, 1'000'000'000});
  schema.text({"disable.lanes", "",
               "Silenced once trained, like '0-3 17': minicolumn m of hypercolumn h is on lane (h "
               "mod groups) x each + m mod each"},
              disabled_);
  schema.integer({"disable.groups", "14", "As a GPU's multiprocessors", disabled_lanes}, groups_,
                 {1, 1 << 16});
  schema.integer({"disable.each", "8", "As the shaders of each", disabled_lanes}, lanes_,
                 {1, 1024});
}

Value HierarchySettings::read_level(const Node& item, const std::string& prefix) {
  Schema schema(prefix);
  declare_level(schema, shapes_.emplace_back());
  return schema.read(item);
}

std::vector<Box> HierarchySettings::fields_on(Shape input, const Node& settings) const {
  const auto [height, width] =
      field_size_.first > 0 ? field_size_ : Pair{input.rows, input.columns};
  std::vector<Box> fields;
  for (std::int64_t k = 0; k < shapes_.front().rows; ++k) {
    const std::int64_t row = field_corner_.first + k / field_columns_ * field_stride_.first;
    const std::int64_t column = field_corner_.second + k % field_columns_ * field_stride_.second;
    if (row + height > input.rows || column + width > input.columns) {
      throw InputError(settings.where_is("fields"),
                       fmt::format("the field of hypercolumn {} leaves the {} x {} input", k,
                                   input.rows, input.columns),
                       "Change workload.fields, or use fewer hypercolumns in the first level.");
    }
    fields.push_back({{0, input.channels}, {row, row + height}, {column, column + width}});
  }
  return fields;
}

std::vector<Box> HierarchySettings::fields_between(Shape below, Shape above) const {
  std::vector<Box> fields(above.rows, below.box());
  if (fan_in_.value_or(family_ == Family::exact ? FanIn::tree : FanIn::full) == FanIn::tree) {
    for (std::int64_t k = 0; k < above.rows; ++k) {
      const std::int64_t first = k * below.rows / above.rows;
      fields[k].rows = {first, std::max((k + 1) * below.rows / above.rows, first + 1)};
    }
  }
  return fields;
}

HierarchySettings::Rules HierarchySettings::rules() const {
  switch (family_) {
    case Family::exact:
      return {Rule::exact, Rule::exact, Rule::taught};
    case Family::competitive:
      return {Rule::competitive, Rule::competitive, Rule::competitive};
    case Family::graded:
      break;
  }
  return {Rule::clustering, Rule::taught, Rule::taught};
}

Levels HierarchySettings::build(PopulationId input, Shape input_shape, PopulationId first,
                                std::int64_t training, const Node& settings) const {
  if (shapes_.empty() || shapes_.back().rows != 1) {
    throw InputError(settings.where_is("levels"), "the levels must end in a single hypercolumn",
                     "Write them like [{hypercolumns: 4, minicolumns: 20}, {minicolumns: 20}].");
  }
  Levels levels;
  double weights = 0;
  const auto add = [&](Level level) {
    level.forget_after = forget_after_.value_or(default_forget_after(level, training));
    level.first = levels.empty() ? 0 : levels.back()->first + levels.back()->shape.rows;
    weights += static_cast<double>(level.inputs_of(0)) * static_cast<double>(level.shape.size());
    levels.push_back(std::make_shared<Level>(std::move(level)));
    return PopulationId(first.value() + levels.size() - 1);
  };
  const Rules rule = rules();
  std::vector<Afferent> tops;
  for (std::int64_t copy = 0; copy < hierarchies_; ++copy) {
    const std::string prefix = hierarchies_ > 1 ? fmt::format("copy{}.", copy) : "";
    PopulationId below = add({prefix + "level0",
                              shapes_.front(),
                              rule.bottom,
                              0,
                              {{input, fields_on(input_shape, settings)}}});
    for (std::size_t n = 1; n < shapes_.size(); ++n) {
      below = add({fmt::format("{}level{}", prefix, n),
                   shapes_[n],
                   rule.upper,
                   0,
                   {{below, fields_between(shapes_[n - 1], shapes_[n])}}});
    }
    tops.push_back({below, {shapes_.back().box()}});
  }
  if (hierarchies_ > 1) {
    add({"association", {association_}, rule.association, 0, std::move(tops)});
  }
  require_memory(32 * weights, settings.where_is("levels"), "Make the levels smaller.");
  disable(levels, settings);
  return levels;
}

FeatureSet HierarchySettings::facts() const {
  FeatureSet facts;
  for (const auto& [fact, holds] : {std::pair{several_hierarchies, hierarchies_ > 1},
                                    {forgetting_rule, family_ != Family::graded},
                                    {disabled_lanes, !disabled_.empty()}}) {
    if (holds) {
      facts.insert(fact);
    }
  }
  return facts;
}

void HierarchySettings::disable(const Levels& levels, const Node& settings) const {
  std::vector<bool> is_listed(groups_ * lanes_);
  if (!disabled_.empty()) {
    const Location& where = settings.where_is("disable.lanes");
    for (const Range run : parse_neuron_runs(disabled_, groups_ * lanes_, where)) {
      std::fill_n(is_listed.begin() + run.begin, run.size(), true);
    }
  }
  for (const auto& level : levels) {
    for (std::int64_t row = 0; row < level->shape.rows; ++row) {
      for (std::int64_t m = 0; m < level->shape.channels; ++m) {
        level->disabled.push_back(is_listed[(level->first + row) % groups_ * lanes_ + m % lanes_]);
      }
    }
  }
}

}  // namespace spikeloom::cortex

// Hypercolumns that learn on the chip, after Hashmi et al., ISCA 2011.

#include "workloads/workload.hpp"
#include "base/registry.hpp"
#include "workloads/cortex/experiment.hpp"
#include "workloads/cortex/hierarchy.hpp"

namespace spikeloom::cortex {

namespace {

/// What some settings need.
constexpr const char* image_examples = "workload.images";

class Cortex : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.file({"images", "", "By number, row and column (IDX or .npy)"}, choice_.images);
    schema.file({"labels", "", "The class of each"}, choice_.labels);
    schema.integer({"per_class", "100",
                    "The first so many images of each class are trained on; under the competitive "
                    "rule, as many from the start of the file",
                    image_examples},
                   choice_.per_class, {1, 1'000'000});
    schema.integer(
        {"held_out", "", "How many of the others are tested; all if unset", image_examples},
        choice_.held_out, {0, 100'000'000});
    schema.integer({"patterns", "", "Random 3 x 3 patterns, in place of images"}, patterns_,
                   {1, 511});
    hierarchy_.declare(schema);
    schema.integer({"epochs", "", "The most to train for; if unset 20, or 0 with 'load'"}, epochs_,
                   {0, 100'000});
    schema.integer({"retraining_epochs", "40",
                    "The most to retrain for, if faults have lowered the rate or, under the "
                    "competitive rule, changed an answer"},
                   plan_.retraining_epochs, {0, 100'000});
    schema.file({"load", "", "A saved state to start from"}, load_);
    schema.flag({"save", "false", "With --out, write the last state as cortex.npy"}, plan_.saves);
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    auto plan = std::make_shared<Experiment>(plan_);
    plan->images = read_images(settings, files);
    plan->uses_labels = hierarchy_.uses_labels();
    plan->patterns = patterns_.value_or(0);
    plan->epochs = epochs_.value_or(load_ ? 0 : 20);
    const auto training =
        plan->images ? static_cast<std::int64_t>(plan->images->training) : plan->patterns;
    plan->trained = (2 * plan->epochs + 1) * training;

    Workload workload{.make_driver = [plan](std::uint64_t seed) { return make_driver(plan, seed); },
                      .milestones = {{"trained", plan->trained}},
                      .revision = 1,
                      .facts = hierarchy_.facts()};
    if (plan->images) {
      workload.facts.insert(image_examples);
    }
    Network& network = workload.network;
    const Shape shape = plan->images ? plan->images->shape : pattern_shape;
    plan->input = network.add({.name = "input", .shape = shape});
    plan->control =
        network.add({.name = "control", .shape = {1}, .graded = true, .peak = graded_peak});
    const Levels levels = hierarchy_.build(
        plan->input, shape, PopulationId(network.populations().size()), training, settings);
    if (load_) {
      read_state(load_, levels, files);
    }
    for (const auto& level : levels) {
      level->disabled_from = plan->trained;
      plan->levels.emplace(add_level(network, level, plan->control, plan->saves), level);
    }
    network.set_readout(plan->levels.rbegin()->first, Readout::output);
    if (plan->saves) {
      workload.file_names.emplace_back(state_file);
    }
    return workload;
  }

 private:
  std::shared_ptr<const Examples> read_images(const Node& settings, InputFiles& files) const {
    if (patterns_ && choice_.images) {
      throw InputError(settings.where_is("patterns"), "both patterns and images are given",
                       "For patterns, start from the shipped workload 'hypercolumn'.");
    }
    if (patterns_) {
      return nullptr;
    }
    require_setting(settings, "images", "Name a file of images, or give a number of 'patterns'.");
    require_setting(settings, "labels", "Name the images' labels.");
    ImageChoice choice = choice_;
    choice.picks_by_label = hierarchy_.uses_labels();
    return std::make_shared<Examples>(read_examples(choice, files));
  }

  ImageChoice choice_;
  std::optional<std::int64_t> patterns_;
  HierarchySettings hierarchy_;
  std::optional<std::int64_t> epochs_;
  FileName load_;
  Experiment plan_;
};

const Registration<WorkloadType, Cortex> cortex_workload_registration(
    "cortex", "Hypercolumns that learn images on the chip, and relearn them after faults");

}  // namespace

}  // namespace spikeloom::cortex

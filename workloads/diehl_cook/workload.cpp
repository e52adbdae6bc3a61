// One layer that learns images without labels by STDP, after Diehl and Cook, Frontiers in
// Computational Neuroscience 2015. docs/diehl-cook.md says where it departs from them.

#include "workloads/workload.hpp"

#include <fmt/core.h>

#include "base/host_limits.hpp"
#include "base/registry.hpp"
#include "base/text.hpp"
#include "importers/arrays/matrix.hpp"
#include "network/connectivity/dense.hpp"
#include "network/plasticity/settings.hpp"
#include "workloads/diehl_cook/driver.hpp"

namespace spikeloom::diehl_cook {
namespace {

constexpr const char* any_epochs = "workload.epochs above 0";

/// The matrix that a projection starts from, if it is read from a file.
std::vector<float> load_weights(const FileName& file, std::int64_t targets, std::int64_t sources,
                                InputFiles& files) {
  const auto fits = [=](std::int64_t rows, std::int64_t columns) {
    return rows == targets && columns == sources;
  };
  const Matrix matrix = load_matrix(file, fits, files);
  if (!fits(matrix.rows, matrix.columns)) {
    throw InputError(file.named_at,
                     fmt::format("these weights are {} x {}, but the network needs {} x {}",
                                 matrix.rows, matrix.columns, targets, sources),
                     "Give a row for each neuron, as a run with as many neurons saves them.");
  }
  std::vector<float> weights(targets * sources);
  for (const Synapse& synapse : matrix.entries) {
    weights[synapse.target * sources + synapse.source] = synapse.weight;
  }
  return weights;
}

/// Weights that can excite start above the mean of learnt ones, so that a neuron that has learnt
/// nothing wins soon. The others start with the least inhibition.
std::vector<float> first_weights(const Plasticity& plasticity, std::int64_t count) {
  constexpr double least_share = 0.2;
  constexpr double most_share = 0.4;
  std::vector<float> weights(count, static_cast<float>(plasticity.w_max()));
  if (plasticity.w_max() > 0) {
    RandomStream random(1, "first weights");
    const double floor = std::max(plasticity.w_min(), 0.0);
    for (float& weight : weights) {
      const double share = std::lerp(least_share, most_share, random.fraction());
      weight = static_cast<float>(std::lerp(floor, plasticity.w_max(), share));
    }
  }
  return weights;
}

void warn_of_saturation(const Experiment& plan, std::vector<std::string>& warnings) {
  const auto is_saturated = [&](const Pixel& pixel) {
    return plan.intensity * pixel.brightness > 1;
  };
  if (std::ranges::any_of(plan.images.pixels.front(), is_saturated)) {
    warnings.emplace_back(
        "At this workload.rate, some pixels would fire more than once in a step, and lose their "
        "differences in brightness. Lower it, or shorten workload.dt.");
  }
}

class DiehlCook : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    constexpr Bounds<std::int64_t> count{0, 10'000'000};
    schema.file({"images", "", "With a row or a matrix of pixels for each"}, images_);
    schema.file({"labels", "", "The class of each, which only names the neurons"}, labels_);
    schema.integer({"training_images", "", "The first so many are learnt"}, plan_.training_images,
                   {1, count.most});
    schema.integer({"epochs", "1", "How often each is presented"}, plan_.epochs, {0, 1000});
    schema.integer({"naming_images", "", "How many of them then name the neurons; all if unset"},
                   naming_images_, count);
    schema.integer({"held_out", "", "How many of the others are tested; all if unset"}, held_out_,
                   count);
    schema.integer({"neurons", "100", "That learn"}, plan_.neurons, {1, 10'000});
    schema.integer({"steps", "40", "Of a presentation"}, plan_.steps, {1, 100'000});
    schema.quantity({"dt", "1 ms", "The length of a step"}, dt_s_, Dimension::time, {1e-12, 1e3});
    schema.quantity({"rate", "2 kHz", "The root of the sum of the pixels' squared rates"}, rate_hz_,
                    Dimension::frequency, {1e-3, 1e15});
    schema.quantity({"threshold", "100", "The potential above which a neuron fires"}, threshold_,
                    Dimension::none, {1e-6, 1e9});
    schema.quantity({"reset", "70", "Its potential after a spike"}, reset_, Dimension::none,
                    {-1e9, 1e9});
    schema.quantity({"inhibition", "25", "What its spike takes from each other potential"},
                    inhibition_, Dimension::none, {0, 1e9});
    schema.quantity({"tau", "300 ms", "The time constant of a potential"}, tau_s_, Dimension::time,
                    {1e-12, 1e6});
    plasticity_.declare(schema, {"plasticity", "", "The rule of the pixels' synapses", any_epochs});
    homeostasis_.declare(schema,
                         {"homeostasis", "", "The rule of the adaptive thresholds", any_epochs});
    schema.file({"weights", "", "Saved weights of the pixels, to start from"}, weights_);
    schema.file({"thresholds", "", "Saved weights of the onset, to start from"}, thresholds_);
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    for (const char* key : {"images", "labels", "training_images", "plasticity", "homeostasis"}) {
      require_setting(settings, key,
                      "Keep the value of the shipped 'diehl-cook'. To switch homeostasis off, set "
                      "its 'step' to 0.");
    }
    if (tau_s_ < dt_s_) {
      throw InputError(settings.where_is("tau"), "'tau' is less than one step",
                       "Raise it, or lower dt.");
    }
    const std::shared_ptr<Experiment> plan = plan_experiment(settings, files);
    Workload workload{.make_driver = [plan](std::uint64_t seed) { return make_driver(plan, seed); },
                      .milestones = {{"trained", plan->end_of_learning() * plan->steps}},
                      .dt_s = dt_s_,
                      .host_work = {"scaling each image, and drawing its spikes"}};
    if (plan->epochs > 0) {
      workload.facts.insert(any_epochs);
    }
    warn_of_saturation(*plan, workload.warnings);
    Network& network = workload.network;
    plan->pixels = network.add({.name = "pixels", .shape = plan->images.shape});
    plan->onset = network.add({.name = "onset", .shape = {1}});
    const PopulationId cells = add_neurons(network);
    connect_learning(network, {plan->pixels, cells}, plasticity_, weights_, *plan, files);
    connect_learning(network, {plan->onset, cells}, homeostasis_, thresholds_, *plan, files);
    return workload;
  }

 private:
  std::shared_ptr<Experiment> plan_experiment(const Node& settings, InputFiles& files) const {
    auto plan = std::make_shared<Experiment>(plan_);
    const std::int64_t training = plan->training_images;
    plan->images = read_images(images_, labels_, held_out_ ? training + *held_out_ : never, files);
    const std::int64_t images = std::ssize(plan->images.pixels);
    if (images < training + held_out_.value_or(0)) {
      throw InputError(settings.where_is("training_images"),
                       fmt::format("the file has {} images, too few to learn {} and hold out {}",
                                   with_commas(images), with_commas(training),
                                   with_commas(held_out_.value_or(0))),
                       "Lower workload.training_images or workload.held_out.");
    }
    plan->held_out = images - training;
    plan->naming_images = naming_images_.value_or(training);
    if (plan->naming_images > training || (plan->naming_images == 0 && plan->held_out > 0) ||
        plan->end_of_testing() == 0) {
      throw InputError(settings.where_is("naming_images"),
                       fmt::format("{} of {} training images cannot name the neurons",
                                   with_commas(plan->naming_images), with_commas(training)),
                       "Give at most as many. Only a run that learns and tests nothing takes 0.");
    }
    plan->intensity = rate_hz_ * dt_s_;
    constexpr double bytes_for_a_synapse = 160;
    constexpr double bytes_for_a_presentation = 300;
    require_memory(
        bytes_for_a_synapse *
                static_cast<double>(plan->neurons * (plan->images.shape.size() + plan->neurons)) +
            bytes_for_a_presentation * static_cast<double>(plan->end_of_testing()),
        settings.where_is("neurons"), "Use fewer neurons, smaller images or fewer epochs.");
    return plan;
  }

  PopulationId add_neurons(Network& network) const {
    const Shape shape{plan_.neurons};
    const double tau = tau_s_ / dt_s_;
    const PopulationId cells = network.add({.name = "neurons",
                                            .shape = shape,
                                            .model = Registry<NeuronModel>::make("lif"),
                                            .parameters = {{"threshold", threshold_},
                                                           {"reset", reset_},
                                                           {"tau", tau},
                                                           {"resistance", tau}},
                                            .readout = Readout::output,
                                            .reset_period = plan_.steps});
    std::vector lateral(shape.size() * shape.size(), static_cast<float>(-inhibition_));
    for (std::int64_t neuron = 0; neuron < shape.size(); ++neuron) {
      lateral[neuron * shape.size() + neuron] = 0;
    }
    network.connect({cells, cells, make_dense(shape, shape, std::move(lateral)), 1});
    return cells;
  }

  void connect_learning(Network& network, std::pair<PopulationId, PopulationId> ends,
                        const PlasticitySettings& settings, const FileName& saved,
                        const Experiment& plan, InputFiles& files) const {
    const auto no_reward = [](const Node& name) -> Plasticity::Reward {
      throw InputError(name.where, "this network has no reward", "Use a rule without one.");
    };
    Plasticity plasticity = settings.build(dt_s_, no_reward, files);
    const Step trained = plan.end_of_learning() * plan.steps;
    if (trained > 0 && plasticity.steps.begin >= trained) {
      throw InputError(
          settings.map().where_is("steps"),
          fmt::format("learning is over after step {}, before these start", trained - 1),
          "Give earlier steps, or more training_images or epochs.");
    }
    plasticity.steps = plasticity.steps.overlap({0, trained});
    const Shape sources = network[ends.first].shape;
    const Shape targets = network[ends.second].shape;
    const auto wiring =
        make_dense(sources, targets,
                   saved ? load_weights(saved, targets.size(), sources.size(), files)
                         : first_weights(plasticity, targets.size() * sources.size()));
    check_first_weights(*wiring, plasticity, saved.named_at);
    network.connect({ends.first, ends.second, make_learning(wiring, plasticity), 0});
  }

  FileName images_;
  FileName labels_;
  Experiment plan_;
  std::optional<std::int64_t> naming_images_;
  std::optional<std::int64_t> held_out_;
  double dt_s_ = 0;
  double rate_hz_ = 0;
  double threshold_ = 0;
  double reset_ = 0;
  double inhibition_ = 0;
  double tau_s_ = 0;
  PlasticitySettings plasticity_;
  PlasticitySettings homeostasis_;
  FileName weights_;
  FileName thresholds_;
};

const Registration<WorkloadType, DiehlCook> diehl_cook_registration(
    "diehl-cook", "A layer that learns images without labels by STDP");

}  // namespace
}  // namespace spikeloom::diehl_cook

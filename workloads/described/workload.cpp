// A network that is written out in YAML.

#include "workloads/workload.hpp"
#include <fmt/core.h>
#include <algorithm>
#include <deque>
#include "base/registry.hpp"
#include "base/text.hpp"
#include "network/layer_names.hpp"
#include "workloads/described/projections.hpp"
#include "workloads/described/script.hpp"
#include "workloads/described/stimuli.hpp"

namespace spikeloom::described {

namespace {

struct PopulationSettings {
  Node item;
  std::string name;
  Shape shape;
  std::string model;
  Node parameters;
  Node per_sample;
  std::optional<StimulusSettings> stimulus;
};

class Described : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.integer({"steps", "1000", "How long it runs, or each of its samples"}, steps_,
                   {1, 100'000'000});
    schema.integer({"samples", "",
                    "How many to run, each from a fresh state; if unset, all that its inputs have"},
                   samples_, {1, 100'000'000});
    schema.quantity({"dt", "", "The length of a step, for rates and for models with a 'dt'"}, dt_,
                    Dimension::time, {1e-12, 1e3});
    schema.list(
        {"populations", "", "Neurons, and stimuli that the host plays"},
        [](Schema& keys) {
          PopulationSettings population;
          declare_population(keys, population);
        },
        [this](const Node& item, const std::string& prefix) {
          return read_population(item, prefix);
        });
    schema.list(
        {"projections", "", "Synapses, of kind dense, convolution, one-to-one, random or sparse"},
        [](Schema& keys) { ProjectionSettings().declare(keys, true); },
        [this](const Node& item, const std::string& prefix) {
          return projections_.emplace_back().read(item, prefix);
        });
    schema.integer({"wiring_seed", "1", "Seed of the random projections"}, wiring_seed_,
                   {0, std::int64_t{1} << 62});
    schema.text({"output", "", "A population whose spikes travel to the host"}, output_);
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    auto script = std::make_shared<Script>(steps_);
    std::vector<std::string> warnings;
    Network network = add_populations(*script, warnings, files);
    if (script->counted.empty()) {
      throw InputError(settings.where_is("populations"), "the network has no neurons",
                       "Add 'populations: [{name: cells, size: 10, model: lif}]'.");
    }
    connect(network, *script, files);
    if (const Node* output = settings.find("output")) {
      script->output = find_neurons(network, *output);
      network.set_readout(script->output, Readout::output);
    }
    script->output_shape = network[script->output].shape;
    return {.network = std::move(network),
            .make_driver = [script](std::uint64_t seed) { return make_driver(script, seed); },
            .warnings = warnings,
            .dt_s = dt_};
  }

 private:
  Network add_populations(Script& script, std::vector<std::string>& warnings,
                          InputFiles& files) const {
    SampleCount samples(samples_);
    std::vector<Population> populations;
    for (const PopulationSettings& settings : populations_) {
      const PopulationId id(populations.size());
      if (settings.stimulus) {
        Player player = settings.stimulus->make_player(
            settings.name, settings.shape, {steps_, dt_, settings.per_sample, samples}, files);
        warnings.insert(warnings.end(), player.warnings.begin(), player.warnings.end());
        populations.push_back(player.population);
        script.players.emplace(id, std::move(player));
      } else {
        populations.push_back(make_neurons(settings, samples, files));
        script.output = id;
        script.counted.emplace(id, settings.name);
      }
    }
    script.samples = samples.count();
    Network network;
    for (Population& population : populations) {
      if (script.samples) {
        population.reset_period = steps_;
        population.wakes_after_reset = true;
      }
      network.add(std::move(population));
    }
    return network;
  }

  static void declare_population(Schema& schema, PopulationSettings& population) {
    schema.text({"name", "", "Its own"}, population.name);
    schema.custom({"size", "", "Neurons"}, "number or list",
                  [&](const Node& node, const std::string& name) {
                    return read_size(node, name, population.shape);
                  });
    schema.text({"model", "", "A neuron model"}, population.model);
    declare_later(schema, {"parameters", "", "The model's"}, "map", population.parameters);
    declare_later(schema,
                  {"per_sample", "",
                   "Parameters, or a constant stimulus's value, with a row for each sample"},
                  "map", population.per_sample);
    schema.map(
        {"stimulus", "", "What the host sends"},
        [](Schema& keys) { StimulusSettings().declare(keys, true); },
        [&](const Node& node, const std::string& name) {
          return population.stimulus.emplace().read(node, name);
        });
  }

  Value read_population(const Node& item, const std::string& prefix) {
    PopulationSettings& population = populations_.emplace_back(item);
    Schema schema(prefix);
    declare_population(schema, population);
    Value resolved = schema.read(item);
    for (const char* key : {"name", "size"}) {
      require_key(item, key, "Write a population like {name: cells, size: 100, model: lif}.");
    }
    if (population.model.empty() != population.stimulus.has_value() ||
        (population.stimulus && item.find("parameters") != nullptr)) {
      throw InputError(item.where, quote(population.name) + " needs either a model or a stimulus",
                       "Give one of them. Parameters go with a model.");
    }
    if (std::ranges::count(populations_, population.name, &PopulationSettings::name) > 1) {
      throw InputError(item.where, "two populations are called " + quote(population.name),
                       "Rename one.");
    }
    return resolved;
  }

  Population make_neurons(const PopulationSettings& settings, SampleCount& samples,
                          InputFiles& files) const {
    Population population{
        .name = settings.name,
        .shape = settings.shape,
        .model = Registry<NeuronModel>::make(settings.model, settings.item.where_is("model")),
        .readout = Readout::probe};
    const std::vector<NeuronParameter>& declared = population.model->traits().parameters;
    std::vector<std::string> names(declared.size());
    std::ranges::transform(declared, names.begin(), &NeuronParameter::name);
    if (std::erase(names, "dt") > 0) {
      if (!dt_) {
        throw InputError(settings.item.where_is("model"),
                         quote(settings.model) + " needs the length of a step",
                         "Give the workload a 'dt', such as 0.01 ms.");
      }
      if (settings.model == "hodgkin-huxley" && *dt_ > 50.001e-6) {
        throw InputError(settings.item.where_is("model"),
                         "Hodgkin-Huxley neurons diverge with Euler steps of over 0.05 ms",
                         "Lower workload.dt.");
      }
      population.parameters.emplace("dt", *dt_ * 1000);
    }
    for (const Node& given : parameters_in(settings.parameters, settings.model, names)) {
      population.parameters.emplace(given.key, read_values(given, settings.shape, files));
    }
    for (const Node& given : parameters_in(settings.per_sample, settings.model, names)) {
      vary_by_sample(given, read_per_sample(given, settings.shape, samples, files), population);
    }
    // A bias must fire even in neurons that otherwise wait for input.
    if (population.parameters.contains("bias") && population.model->traits().event_driven) {
      population.wake_step = 0;
    }
    return population;
  }

  static const std::vector<Node>& parameters_in(const Node& map, const std::string& model,
                                                const std::vector<std::string>& names) {
    if (map.kind != Node::Kind::map && map.kind != Node::Kind::null) {
      throw InputError(map.where, quote(map.key) + " needs a map",
                       "Write it like {threshold: 0.5}.");
    }
    for (const Node& given : map.children) {
      if (std::ranges::count(names, given.key) == 0) {
        throw InputError(
            given.where,
            fmt::format("'{}' has no parameter {} to set here", model, quote(given.key)),
            suggest(given.key, names));
      }
    }
    return map.children;
  }

  static void vary_by_sample(const Node& given, std::vector<NeuronValues> values,
                             Population& population) {
    for (const NeuronValues& of_sample : values) {
      check_time_constant(given, of_sample.distinct());
    }
    // A core needs room for the sample with the most distinct values.
    const auto distinct = [](const NeuronValues& of_sample) { return of_sample.distinct().size(); };
    if (!population.parameters.emplace(given.key, std::ranges::max(values, {}, distinct)).second) {
      throw InputError(given.where, quote(given.key) + " is in 'parameters' too",
                       "Give it in only one of the two places.");
    }
    population.sample_parameters[given.key] =
        std::make_shared<std::vector<NeuronValues>>(std::move(values));
  }

  static void check_time_constant(const Node& given, const std::vector<double>& values) {
    if (given.key.starts_with("tau") && std::ranges::min(values) < 1) {
      throw InputError(given.where, fmt::format("'{}' is less than one step", given.key),
                       "Time constants are in steps: divide yours by dt.");
    }
  }

  static NeuronValues read_values(const Node& given, Shape shape, InputFiles& files) {
    std::vector<double> values =
        read_numbers_for(needs_size({1, shape.channels, shape.size()}), given, given.key, files)
            .values;
    const std::int64_t count = std::ssize(values);
    if (count != 1 && count != shape.channels && count != shape.size()) {
      throw InputError(
          given.where,
          fmt::format("'{}' has {} values for {} neurons", given.key, count, shape.size()),
          "Give one for all, one for each channel, or one for each neuron.");
    }
    check_time_constant(given, values);
    return count == 1 ? NeuronValues(values.front()) : NeuronValues(shape, std::move(values));
  }

  static PopulationId find_neurons(const Network& network, const Node& name) {
    const PopulationId id = find_population(network, name);
    if (network[id].is_stimulus()) {
      throw InputError(name.where, quote(name.text) + " is a stimulus",
                       "Name a population with a model.");
    }
    return id;
  }

  std::optional<Plasticity> read_plasticity(const ProjectionSettings& projection,
                                            const Network& network, const Script& script,
                                            InputFiles& files) const {
    if (!projection.plasticity().is_given()) {
      return std::nullopt;
    }
    const auto find_reward = [&](const Node& name) {
      const PopulationId source = find_population(network, name);
      return Plasticity::Reward{source, script.unit_of(source)};
    };
    Plasticity plasticity = projection.plasticity().build(dt_, find_reward, files);
    plasticity.unit = script.unit_of(find_population(network, projection.from()));
    return plasticity;
  }

  void connect(Network& network, const Script& script, InputFiles& files) const {
    const RandomStream random(wiring_seed_, "projections");
    const RandomStream delays(wiring_seed_, "delays");
    for (std::size_t i = 0; i < projections_.size(); ++i) {
      const ProjectionSettings& projection = projections_[i];
      const PopulationId source = find_population(network, projection.from());
      const PopulationId target = find_neurons(network, projection.to());
      const std::optional<Plasticity> plasticity =
          read_plasticity(projection, network, script, files);
      auto connectivity =
          projection.build(network[source], network[target],
                           plasticity ? 1 : script.unit_of(source), random.branch(i), files);
      if (plasticity) {
        connectivity = projection.let_learn(std::move(connectivity), *plasticity);
        connect_rewards(network, target, *plasticity);
      }
      try {
        projection.connect(network, {source, target, std::move(connectivity)}, delays.branch(i),
                           files);
      } catch (const std::invalid_argument& refusal) {
        throw InputError(projection.where(), refusal.what(),
                         "Give each cycle a delay of at least one step.");
      }
    }
  }

  Step steps_ = 0;
  std::optional<std::int64_t> samples_;
  std::optional<double> dt_;
  std::deque<PopulationSettings> populations_;
  std::deque<ProjectionSettings> projections_;
  std::int64_t wiring_seed_ = 0;
  std::string output_;
};

const Registration<WorkloadType, Described> described_workload_registration(
    "network", "Your own populations, projections and stimuli");

}  // namespace

}  // namespace spikeloom::described

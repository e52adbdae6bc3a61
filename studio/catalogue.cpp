#include "studio/catalogue.hpp"

#include <fmt/core.h>

#include <array>
#include <filesystem>

#include "arch/description/chip.hpp"
#include "arch/description/core_section.hpp"
#include "base/registry.hpp"
#include "base/units.hpp"
#include "network/plasticity/rule.hpp"
#include "sweep/study.hpp"
#include "workloads/workload.hpp"

namespace spikeloom::studio {
namespace {

Value describe_keys(const std::vector<Declaration>& declarations) {
  constexpr std::array forms{"any", "flag", "scalar", "integer", "choice", "map", "list"};
  Value::List keys;
  for (const Declaration& declared : declarations) {
    keys.emplace_back(Value::Map{{"key", declared.key},
                                 {"fallback", declared.fallback},
                                 {"accepts", declared.accepts},
                                 {"help", declared.help},
                                 {"form", forms.at(static_cast<std::size_t>(declared.form))},
                                 {"choices", declared.choices},
                                 {"is_file", declared.is_file},
                                 {"takes_names", declared.takes_names},
                                 {"keys", describe_keys(declared.keys)}});
  }
  return keys;
}

template <typename Interface>
Value describe_registered() {
  Value::Map keys;
  for (const auto& [name, entry] : Registry<Interface>::entries()) {
    const std::unique_ptr<Interface> made = entry.make();
    keys.emplace_back(name,
                      describe_keys(declarations_of([&](Schema& own) { made->declare(own); })));
  }
  return keys;
}

Value describe_neuron_models() {
  Value::Map models;
  for (const auto& [name, entry] : Registry<NeuronModel>::entries()) {
    const std::unique_ptr<NeuronModel> model = entry.make();
    std::vector<Declaration> keys;
    for (const NeuronParameter& parameter : model->traits().parameters) {
      keys.push_back({{parameter.name, fmt::format("{}", parameter.fallback),
                       "number, list or file", parameter.help}});
    }
    models.emplace_back(name, describe_keys(keys));
  }
  return models;
}

Value describe_learning_rules() {
  Value::Map rules;
  for (const auto& [name, entry] : Registry<NamedRule>::entries()) {
    const std::shared_ptr<const LearningRule> rule = entry.make()->rule();
    std::vector<Declaration> keys;
    for (const auto& [key, fallback, is_time] : rule->parameters) {
      keys.push_back({{key, format_quantity(fallback, is_time ? Dimension::time : Dimension::none),
                       is_time ? "time, or a number of steps" : "number", ""}});
    }
    if (!rule->on(LearningRule::Event::reward).empty()) {
      keys.push_back({{"reward", "", "name", "The population whose spikes reward"}});
      keys.push_back({{"punishment", "", "name", "The population whose spikes punish"}});
    }
    rules.emplace_back(name, describe_keys(keys));
  }
  return rules;
}

Value describe_shipped(DocumentKind kind) {
  Value::List shipped;
  InputFiles files;
  for (const std::string& name : shipped_names(kind)) {
    const Document document = load_document(kind, name, {}, files);
    Value entry = Value::Map{{"name", name}, {"description", document.description}};
    if (const Node* core = document.settings.find("core")) {
      entry["core_kind"] = with_inherited(*core, files).take("kind").text;
    }
    shipped.push_back(std::move(entry));
  }
  return shipped;
}

}  // namespace

Value make_catalogue() {
  const Value::Map shipped{{"chip", describe_shipped(DocumentKind::chip)},
                           {"workload", describe_shipped(DocumentKind::workload)},
                           {"study", describe_shipped(DocumentKind::study)}};
  return Value::Map{{"folder", std::filesystem::current_path().string()},
                    {"shipped", shipped},
                    {"chip", describe_keys(chip_declarations())},
                    {"core_kinds", describe_registered<CoreKind>()},
                    {"workload", describe_keys(declarations_of(declare_common_workload_keys))},
                    {"workload_types", describe_registered<WorkloadType>()},
                    {"neuron_models", describe_neuron_models()},
                    {"learning_rules", describe_learning_rules()},
                    {"study", describe_keys(sweep::study_declarations())}};
}

}  // namespace spikeloom::studio

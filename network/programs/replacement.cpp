#include "network/programs/replacement.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "base/text.hpp"
#include "network/layer_names.hpp"
#include "network/programs/interpreter.hpp"

namespace spikeloom {
namespace {

double read_parameter(const Node& node) {
  return read_quantity(node, node.key, Dimension::none, {-1e30, 1e30});
}

std::map<std::string, NeuronValues> parameters_for(const NeuronProgram& program,
                                                   const std::vector<Node>& given) {
  std::vector<std::string> declared(program.parameters.size());
  std::ranges::transform(program.parameters, declared.begin(), &NeuronParameter::name);
  std::map<std::string, NeuronValues> parameters;
  for (const Node& node : given) {
    const std::string name = lower_case(node.key);
    if (std::ranges::find(declared, name) == declared.end()) {
      throw InputError(node.where, "the program has no parameter " + quote(node.key),
                       suggest(name, declared));
    }
    parameters.emplace(name, read_parameter(node));
  }
  return parameters;
}

}  // namespace

void ProgramReplacements::declare(Schema& schema) {
  schema.list(
      {"programs", "", "Neuron programs to run in place of the layers' own models"},
      [](Schema& keys) {
        Replacement replacement;
        declare_item(keys, replacement);
      },
      [this](const Node& item, const std::string& prefix) { return read(item, prefix); });
}

void ProgramReplacements::declare_item(Schema& schema, Replacement& replacement) {
  schema.file({"file", "", "The program"}, replacement.file);
  schema.names({"layers", "", "All if unset"}, replacement.layers);
  schema.custom({"parameters", "", "Values by name"}, "map",
                [&](const Node& map, const std::string& name) {
                  if (map.kind != Node::Kind::map) {
                    throw InputError(map.where, fmt::format("'{}' needs a map", name),
                                     "Write it like {decay: 0.5}.");
                  }
                  replacement.parameters = map.children;
                  Value::Map values;
                  for (const Node& node : map.children) {
                    values.emplace_back(node.key, read_parameter(node));
                  }
                  return Value(values);
                });
}

Value ProgramReplacements::read(const Node& item, const std::string& prefix) {
  Replacement& replacement = replacements_.emplace_back();
  Schema schema(prefix);
  declare_item(schema, replacement);
  Value resolved = schema.read(item);
  if (!replacement.file) {
    throw InputError(item.where, fmt::format("'{}file' is missing", prefix),
                     "Name the program's file.");
  }
  return resolved;
}

void ProgramReplacements::apply(Network& network, InputFiles& files) const {
  for (const auto& [file, layers, parameters] : replacements_) {
    const auto program = parse_program(files.read_text(file), file.path);
    const auto model = interpret(program);
    for (const PopulationId id : select_layers(network, layers)) {
      if (network[id].model->traits().counter_bits > 0) {
        throw InputError(file.named_at,
                         quote(network[id].name) + " has counters, which run no programs",
                         "Leave 'programs' out.");
      }
      network.set_model(id, model, parameters_for(*program, parameters));
    }
  }
}

}  // namespace spikeloom

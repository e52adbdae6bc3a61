#include "mappers/settings.hpp"

#include "base/registry.hpp"
#include "mappers/mapping.hpp"

namespace spikeloom {
namespace {

constexpr Span anywhere{0, 1 << 20};

void declare_pin(Schema& schema, Pin& pin) {
  const std::vector<std::string> projections{"convolution", "pooling", "dense",
                                             "one-to-one",  "sparse",  "random"};
  schema.names({"layers", "", "All if unset"}, pin.layers);
  schema.choice({"fed_by", "", "Only those with such a projection"}, projections,
                [&pin, projections](std::size_t index) { pin.fed_by = projections[index]; });
  schema.text({"kind", "", "The kind of core"}, pin.kind);
  schema.integer_pair({"x", "", "First and last column"}, pin.x, {anywhere.first, anywhere.second});
  schema.integer_pair({"y", "", "First and last row"}, pin.y, {anywhere.first, anywhere.second});
  schema.integer({"cores", "", "How many cores each of its layers gets"}, pin.cores, {1, 1 << 20});
  schema.integer({"pass", "", "The pass in which they run, from 0"}, pin.pass,
                 {0, most_passes - 1});
}

Value read_pin(const Node& item, const std::string& prefix, Pin& pin) {
  pin = {.where = item.where, .x = anywhere, .y = anywhere};
  Schema schema(prefix);
  declare_pin(schema, pin);
  return schema.read(item);
}

}  // namespace

std::vector<std::string> objective_names() {
  return {"energy", "latency", "product", "cores"};
}

void MappingSettings::declare(Schema& schema) {
  schema.choice({"mapping.mapper", "optimise", "The mapper, unless --mapper names another"},
                Registry<Mapper>::names(),
                [this](std::size_t index) { mapper = Registry<Mapper>::names()[index]; });
  schema.choice(
      {"mapping.objective", "product",
       "What 'optimise' minimises; the product is of energy and latency", condition::optimiser},
      objective, objective_names());
  schema.integer({"mapping.measured_samples", "128",
                  "Most samples to run first, to measure activity and judge mappings; with 0 both "
                  "are estimated",
                  condition::optimiser},
                 measured_samples, {0, 1'000'000});
  schema.quantity(
      {"mapping.effort", "1", "A factor on the moves and the simulations that it may try",
       condition::optimiser},
      effort, Dimension::none, {0, 1e4});
  schema.integer(
      {"mapping.grain", "",
       "Least operations a sample for one piece, to simulate a slower chip sooner; none if unset",
       condition::optimiser},
      grain, {0, 1 << 30});
  schema.integer({"mapping.cores", "", "The most cores to use; any number if unset"}, cores,
                 {1, 1 << 20});
  schema.integer({"mapping.max_passes", "1",
                  "Most passes that the mapper may choose for a network that does not fit",
                  condition::chosen_passes},
                 max_passes, {1, most_passes});
  schema.list(
      {"mapping.pins", "", "Which layers go where"},
      [](Schema& keys) {
        Pin pin;
        declare_pin(keys, pin);
      },
      [this](const Node& item, const std::string& prefix) {
        return read_pin(item, prefix, pins.emplace_back());
      });
}

}  // namespace spikeloom

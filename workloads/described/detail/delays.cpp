#include "workloads/described/detail/delays.hpp"

#include <fmt/core.h>
#include <cmath>
#include <unordered_map>
#include "base/settings/schema.hpp"
#include "importers/arrays/matrix.hpp"
#include "workloads/described/numbers.hpp"

namespace spikeloom::described {

namespace {

using DelayOf = std::function<Step(const Synapse&)>;

Step to_delay(double steps, const Location& where) {
  if (steps < 0 || steps > longest_delay || steps != std::floor(steps)) {
    throw InputError(where, fmt::format("a delay is {:g}", steps),
                     "Give whole numbers of steps, from 0 to a million.");
  }
  return static_cast<Step>(steps);
}

DelayOf draw_delays(const Node& node, const RandomStream& random) {
  for (const char* key : {"from", "to"}) {
    require_key(node, key, "Write a range of delays like {from: 1, to: 5}.");
  }
  Step least = 0;
  Step most = 0;
  Schema schema("delay.");
  schema.integer({"from", "", "The shortest"}, least, {0, longest_delay});
  schema.integer({"to", "", "The longest"}, most, {0, longest_delay});
  schema.read(node);
  if (most < least) {
    throw InputError(node.where, "the range of delays ends before it begins",
                     "Swap 'from' and 'to'.");
  }
  return [=](const Synapse& synapse) {
    return least +
           static_cast<Step>(
               random.branch(synapse.source).branch(synapse.target).below(most - least + 1));
  };
}

/// A pair that a full matrix leaves out has a delay of 0. A list must have all pairs.
DelayOf look_up_delays(const Matrix& matrix, std::int64_t sources, const Location& where) {
  auto delays = std::make_shared<std::unordered_map<std::int64_t, Step>>();
  for (const Synapse& entry : matrix.entries) {
    const Step delay = to_delay(entry.weight, where);
    if (delays->try_emplace(entry.target * sources + entry.source, delay).first->second != delay) {
      throw InputError(
          where,
          fmt::format("the synapses from {} to {} have two delays", entry.source, entry.target),
          "Put the second in a projection of its own.");
    }
  }
  return [=, is_list = !matrix.has_size](const Synapse& synapse) -> Step {
    const auto found = delays->find(synapse.target * sources + synapse.source);
    if (found == delays->end() && is_list) {
      throw InputError(
          where, fmt::format("the list has no delay from {} to {}", synapse.source, synapse.target),
          "List each synapse. A dense projection has one for every pair, and a sparse one has "
          "not.");
    }
    return found != delays->end() ? found->second : 0;
  };
}

Matrix read_delay_matrix(const Node& node,
                         const std::function<bool(std::int64_t, std::int64_t)>& fits,
                         InputFiles& files) {
  if (names_a_file(node)) {
    return load_matrix_of(MatrixValues::delays, read_file_name(node, "delay"), fits, files);
  }
  const auto [shape, values] = read_numbers(node, "delay", files);
  return to_matrix(values, shape.size() == 1 ? 1 : shape.front(), node.where);
}

}  // namespace

DelayOf read_delays(const Node& node, std::int64_t sources, std::int64_t targets,
                    const RandomStream& random, InputFiles& files) {
  if (node.kind == Node::Kind::map) {
    return draw_delays(node, random);
  }
  const auto is_whole = [=](std::int64_t rows, std::int64_t columns) {
    return rows == targets && columns == sources;
  };
  const auto fits = [=](std::int64_t rows, std::int64_t columns) {
    return is_whole(rows, columns) || (std::min(rows, columns) == 1 && rows * columns == sources);
  };
  const Matrix matrix = read_delay_matrix(node, fits, files);
  if (matrix.has_size ? !fits(matrix.rows, matrix.columns)
                      : matrix.rows > targets || matrix.columns > sources) {
    throw InputError(
        node.where,
        fmt::format("the delays span {} x {}, but there are {} targets and {} sources", matrix.rows,
                    matrix.columns, targets, sources),
        "Give one for each source, or a row for each target and a column for each source.");
  }
  if (!matrix.has_size || is_whole(matrix.rows, matrix.columns)) {
    return look_up_delays(matrix, sources, node.where);
  }
  std::vector<Step> by_source(sources);
  for (const Synapse& entry : matrix.entries) {
    // The matrix is one row or one column, so one of the two numbers is 0.
    by_source[entry.source + entry.target] = to_delay(entry.weight, node.where);
  }
  return [by_source](const Synapse& synapse) { return by_source[synapse.source]; };
}

}  // namespace spikeloom::described

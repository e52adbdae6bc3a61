#include "workloads/described/projections.hpp"

#include <fmt/core.h>
#include "base/host_limits.hpp"
#include "importers/arrays/array.hpp"
#include "importers/arrays/matrix.hpp"
#include "network/connectivity/delays.hpp"
#include "network/connectivity/dense.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "network/connectivity/random.hpp"
#include "network/connectivity/sparse.hpp"
#include "workloads/described/detail/delays.hpp"

namespace spikeloom::described {

namespace {

std::vector<std::string> kind_names() {
  return {"dense", "convolution", "one-to-one", "random", "sparse"};
}

std::string describe(Shape shape) {
  return describe_shape({shape.channels, shape.rows, shape.columns});
}

}  // namespace

void ProjectionSettings::declare(Schema& schema, bool is_any) {
  schema.text({"from", "", "The source"}, source_name_);
  schema.text({"to", "", "The target"}, target_name_);
  schema.choice({"kind", "", "The rule"}, kind_, kind_names());
  declare_later(schema, {"weights", "", "As the kind needs them"}, "number, list or file",
                weights_);
  schema.quantity({"scale", "1", "A factor on the weights"}, scale_, Dimension::none,
                  {-1e12, 1e12});
  schema.custom(
      {"delay", "1",
       "In steps: one for all, for each source or for each synapse, or a range to draw from"},
      "integer, list, file or {from, to}", [this](const Node& node, const std::string& name) {
        if (node.kind == Node::Kind::scalar && !names_a_file(node)) {
          delay_ = read_integer(node, name, {0, longest_delay});
          return Value(delay_);
        }
        return resolve_numbers(delays_.emplace(node));
      });
  plasticity_.declare(schema, {"plasticity", "", "A learning rule and its parameters"});
  if (is_any || kind_ == Kind::convolution) {
    schema.integer_pair({"stride", "1", "Of a convolution, along rows and columns"}, stride_,
                        {1, 1 << 16});
    schema.integer_pair({"padding", "0", "Zeros on each side of its input"}, padding_,
                        {0, 1 << 16});
    schema.integer({"groups", "1", "Of its channels, that see only each other"}, groups_,
                   {1, 1 << 20});
  }
  if (is_any || kind_ == Kind::random) {
    schema.quantity({"probability", "", "That a random projection joins a pair"}, probability_,
                    Dimension::none, {1e-9, 1});
  }
}

Value ProjectionSettings::read(const Node& item, const std::string& prefix) {
  item_ = item;
  for (const char* key : {"from", "to", "kind", "weights"}) {
    require_key(item, key, "Write a projection like {from: a, to: b, kind: dense, weights: 0.5}.");
  }
  kind_ = static_cast<Kind>(read_choice(*item.find("kind"), prefix + "kind", kind_names()));
  if (kind_ == Kind::random) {
    require_key(item, "probability",
                "Give the chance that a pair is joined, like 'probability: 0.1'.");
  }
  Schema schema(prefix);
  declare(schema, false);
  return schema.read(item);
}

void ProjectionSettings::reject(std::string_view cause, std::string_view remedy) const {
  throw InputError(weights_.where,
                   fmt::format("from '{}' to '{}': {}", from().text, to().text, cause), remedy);
}

std::vector<float> ProjectionSettings::to_weights(const std::vector<double>& values) const {
  std::vector<float> weights(values.size());
  std::ranges::transform(values, weights.begin(),
                         [this](double value) { return to_weight(value, weights_.where); });
  return weights;
}

std::shared_ptr<const Connectivity> ProjectionSettings::build(const Population& source,
                                                              const Population& target, double unit,
                                                              const RandomStream& random,
                                                              InputFiles& files) const {
  std::shared_ptr<const Connectivity> made;
  switch (kind_) {
    case Kind::dense:
      made = dense(source.shape, target.shape, files);
      break;
    case Kind::convolution:
      made = convolution(source.shape, target.shape, files);
      break;
    case Kind::one_to_one:
      made = one_to_one(source.shape, target.shape, files);
      break;
    case Kind::random:
      if (probability_ * static_cast<double>(source.shape.size() * target.shape.size()) > 1e10) {
        reject("this would draw more than ten billion synapses", "Lower the probability.");
      }
      made = make_random(source.shape, target.shape,
                         {probability_, random, source.name != target.name}, random_weights(files));
      break;
    case Kind::sparse:
      made =
          make_sparse(source.shape, target.shape, read_synapses(source.shape, target.shape, files));
  }
  if (scale_ * unit == 1) {
    return made;
  }
  std::vector<float> scaled(made->weights().size());
  std::ranges::transform(made->weights(), scaled.begin(), [&](float weight) {
    return to_weight(weight * scale_ * unit, weights_.where);
  });
  return made->with_weights(std::move(scaled));
}

std::shared_ptr<const Connectivity> ProjectionSettings::let_learn(
    std::shared_ptr<const Connectivity> wiring, const Plasticity& plasticity) const {
  if (kind_ == Kind::convolution) {
    throw InputError(plasticity_.map().where,
                     "a convolution shares its weights among synapses, so they cannot learn",
                     "Write its synapses out as a sparse projection.");
  }
  constexpr double bytes_for_a_synapse = 160;
  const Shape& target = wiring->target_shape();
  const auto synapses = static_cast<double>(wiring->count_synapses({target, target.box()}));
  if (synapses >= std::numeric_limits<std::uint32_t>::max()) {
    reject("a projection that learns has fewer than 2^32 synapses", "Split it.");
  }
  require_memory(bytes_for_a_synapse * synapses, where(), "Let fewer synapses learn.");
  check_first_weights(*wiring, plasticity, weights_.where);
  return make_learning(std::move(wiring), plasticity);
}

void ProjectionSettings::connect(Network& network, Projection projection,
                                 const RandomStream& random, InputFiles& files) const {
  projection.delay = delays_ ? 0 : delay_;
  if (!delays_) {
    network.connect(std::move(projection));
    return;
  }
  const std::int64_t targets = network[projection.target].shape.size();
  connect_with_delays(
      network, projection,
      read_delays(*delays_, network[projection.source].shape.size(), targets, random, files),
      where(), "Give all its synapses one delay.");
}

std::vector<Synapse> ProjectionSettings::read_synapses(Shape source, Shape target,
                                                       InputFiles& files) const {
  Matrix matrix;
  if (names_a_file(weights_)) {
    const FileName file = read_file_name(weights_, "weights");
    const auto fits = [&](std::int64_t rows, std::int64_t columns) {
      return rows == target.size() && columns == source.size();
    };
    const bool has_delays_too = delays_ && delays_->text == weights_.text;
    matrix =
        load_matrix_of(has_delays_too ? MatrixValues::weights_beside_delays : MatrixValues::weights,
                       file, fits, files);
  } else {
    const auto [shape, values] = read_numbers(weights_, "weights", files);
    if (shape.size() != 2) {
      reject("the weights are no matrix", "Give a list of rows, or a file.");
    }
    matrix = to_matrix(values, shape.front(), weights_.where);
  }
  const bool is_exact = matrix.rows == target.size() && matrix.columns == source.size();
  if (matrix.has_size ? !is_exact : matrix.rows > target.size() || matrix.columns > source.size()) {
    reject(fmt::format("the weights span {} x {}, but there are {} targets and {} sources",
                       matrix.rows, matrix.columns, target.size(), source.size()),
           "Give a row for each target and a column for each source. Lists count neurons from 0.");
  }
  return std::move(matrix.entries);
}

std::shared_ptr<const Connectivity> ProjectionSettings::dense(Shape source, Shape target,
                                                              InputFiles& files) const {
  const std::int64_t pairs = source.size() * target.size();
  if (pairs > std::numeric_limits<std::uint32_t>::max()) {
    reject("a dense projection has fewer than 2^32 weights", "Use a random or sparse one.");
  }
  require_memory(16 * static_cast<double>(pairs), where(), "Use a random or sparse projection.");
  if (weights_.kind == Node::Kind::scalar && !names_a_file(weights_)) {
    return make_dense(
        source, target,
        std::vector(pairs, to_weights(read_numbers(weights_, "weights", files).values).front()));
  }
  std::vector<float> weights(pairs);
  for (const Synapse& synapse : read_synapses(source, target, files)) {
    weights[synapse.target * source.size() + synapse.source] += synapse.weight;
  }
  return make_dense(source, target, std::move(weights));
}

std::shared_ptr<const Connectivity> ProjectionSettings::convolution(Shape source, Shape target,
                                                                    InputFiles& files) const {
  auto [shape, values] = read_numbers(weights_, "weights", files);
  if (shape.size() == 2) {
    shape.insert(shape.begin(), {1, 1});
  }
  if (shape.size() != 4 || values.empty() || shape[1] * groups_ != source.channels ||
      shape[0] % groups_ != 0) {
    reject(fmt::format("the weights are {}, and the source has {} channels in {} groups",
                       describe_shape(shape), source.channels, groups_),
           "Give them by target channel, source channel within its group, row and column.");
  }
  const Window rows{shape[2], stride_.first, padding_.first};
  const Window columns{shape[3], stride_.second, padding_.second};
  const bool fits = rows.size <= source.rows + 2 * rows.padding &&
                    columns.size <= source.columns + 2 * columns.padding;
  const Shape result{shape[0], rows.targets_over(source.rows),
                     columns.targets_over(source.columns)};
  if (!fits || result != target) {
    reject(fits ? fmt::format("the convolution gives {}, but the target is {}", describe(result),
                              describe(target))
                : "the kernel is larger than the source",
           "Change the target's size, the stride or the padding.");
  }
  return make_convolution({source, target, rows, columns, groups_}, to_weights(values));
}

std::shared_ptr<const Connectivity> ProjectionSettings::one_to_one(Shape source, Shape target,
                                                                   InputFiles& files) const {
  const std::vector<double> values =
      read_numbers_for(needs_size({1, source.size()}), weights_, "weights", files).values;
  if (source != target || (values.size() != 1 && std::ssize(values) != source.size())) {
    reject(fmt::format("the populations are {} and {}, with {} weights", describe(source),
                       describe(target), values.size()),
           "Give both the same size, and one weight for all or one for each neuron.");
  }
  return make_one_to_one(source, to_weights(values));
}

std::vector<float> ProjectionSettings::random_weights(InputFiles& files) const {
  constexpr int levels = 256;
  const std::vector<double> ends = read_numbers(weights_, "weights", files).values;
  if (ends.empty() || ends.size() > 2) {
    reject("random synapses take one weight or a range", "Write it like 0.5 or [0, 0.5].");
  }
  std::vector<double> values(ends.size() == 1 ? 1 : levels);
  for (std::size_t level = 0; level < values.size(); ++level) {
    values[level] = std::lerp(ends.front(), ends.back(), ratio(level, levels - 1));
  }
  return to_weights(values);
}

}  // namespace spikeloom::described

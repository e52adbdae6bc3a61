// Growth-transform neurons, coupled by a generated or a stored matrix.

#include "workloads/workload.hpp"
#include <fmt/core.h>
#include <algorithm>
#include <array>
#include "base/host_limits.hpp"
#include "base/registry.hpp"
#include "importers/arrays/array.hpp"
#include "workloads/growth/clusters.hpp"
#include "workloads/growth/driver.hpp"
#include "workloads/growth/matrix_files.hpp"

namespace spikeloom::growth {

namespace {

enum class Pattern : std::uint8_t { alternating, random, random_signed, zero };
enum class Storage : std::uint8_t { sparse, dense };

constexpr const char* generated_matrix = "a generated matrix";

/// Y+ and Y-.
using Stimulus = std::array<std::vector<double>, 2>;

std::vector<double> times(const CouplingMatrix& matrix, double scale,
                          const std::vector<double>& values) {
  std::vector<double> product(matrix.size());
  for (std::int64_t row = 0; row < matrix.size(); ++row) {
    product[row] = scale * matrix.row_times(row, values);
  }
  return product;
}

class GrowthTransform : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.integer({"neurons", "", "For a generated matrix"}, neurons_, {1, 100'000'000});
    schema.list(
        {"clusters", "", "Up to ten, with each figure as a percentage"},
        [this](Schema& keys) {
          Cluster cluster;
          declare_cluster(keys, cluster);
        },
        [this](const Node& item, const std::string& prefix) { return read_cluster(item, prefix); });
    declare_percentage(
        schema,
        {"background", "0", "The percentage of all other pairs that are coupled", generated_matrix},
        background_);
    schema.file(
        {"matrix", "", "A symmetric matrix (Matrix Market, .npy or CSV), in place of clusters"},
        matrix_);
    schema.choice(
        {"coupling", "sparse", "Whether the cores keep a list of couplings, or whole rows"},
        storage_, {"sparse", "dense"});
    schema.integer({"matrix_seed", "1", "Seed of the generated matrix and of a random stimulus"},
                   seed_, {0, std::int64_t{1} << 62});
    schema.choice({"stimulus", "alternating", "Each neuron's class"}, pattern_,
                  {"alternating", "random", "random-signed", "zero"});
    schema.file({"stimulus_file", "", "Y+ and Y- for each neuron, in place of that"},
                stimulus_file_);
    schema.integer({"iterations", "1000", "Updates of all neurons"}, problem_.iterations,
                   {1, 100'000'000});
    schema.quantity({"max_row_sum", "500", "A matrix with a larger row sum is scaled down to this"},
                    max_row_sum_, Dimension::none, {1e-6, 1e12});
    Constants& constants = problem_.constants;
    schema.quantity({"k", "1100", "Keeps the growth factors positive"}, constants.k,
                    Dimension::none, {1e-6, 1e9});
    schema.quantity({"lambda", "0.8", "The weight of the penalty"}, constants.lambda,
                    Dimension::none, {0, 1e6});
    schema.quantity({"epsilon", "0.001", "The half-width of the spiking window"}, constants.epsilon,
                    Dimension::none, {1e-6, 0.1});
    schema.quantity({"w", "10", "The penalty within that window"}, constants.w, Dimension::none,
                    {1, 1e6});
    schema.flag({"save_matrix", "false", "With --out, write coupling.mtx"}, problem_.saves_matrix);
    schema.flag({"save_raster", "false", "With --out, write every spike to raster.csv"},
                problem_.saves_raster);
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    auto problem = std::make_shared<Problem>(problem_);
    problem->matrix = std::make_shared<CouplingMatrix>(make_matrix(settings, files));
    const CouplingMatrix& matrix = *problem->matrix;
    std::vector<double> row_sums = times(matrix, 1, std::vector<double>(matrix.size(), 1));
    problem->scale = max_row_sum_ / std::max(std::ranges::max(row_sums), max_row_sum_);
    for (double& sum : row_sums) {
      sum *= problem->scale;
    }
    const auto [plus, minus] =
        stimulus_file_ ? read_stimulus(matrix.size(), files) : make_stimulus(matrix.size());
    problem->b_plus = times(matrix, problem->scale, plus);
    problem->b_minus = times(matrix, problem->scale, minus);

    Workload workload{
        .network = make_network(*problem, std::move(row_sums)),
        .make_driver = [problem](std::uint64_t /*seed*/) { return make_driver(problem); }};
    workload.warnings = warnings_;
    if (!matrix_) {
      workload.facts.insert(generated_matrix);
    }
    if (problem->saves_matrix) {
      workload.file_names.emplace_back(matrix_file);
    }
    if (problem->saves_raster) {
      workload.file_names.emplace_back(raster_file);
    }
    return workload;
  }

 private:
  void declare_percentage(Schema& schema, Setting setting, double& target) {
    schema.custom(setting, "0 to 100", [this, &target](const Node& node, const std::string& name) {
      const double number = read_quantity(node, name, Dimension::none, {0, 100});
      // With its sign, a percentage has been read as a fraction.
      const double percentage = node.text.ends_with('%') ? 100 * number : number;
      if (percentage > 100) {  // Release 0.1.0 took such a file, so it is not refused.
        warnings_.push_back(fmt::format("'{}' is {}, and is taken as 100%.", name, node.text));
      }
      return target = std::min(percentage, 100.0);
    });
  }

  void declare_cluster(Schema& schema, Cluster& cluster) {
    declare_percentage(schema, {"width", "100", "Its share of the neurons"}, cluster.width);
    declare_percentage(schema, {"density", "100", "The share of its pairs that are coupled"},
                       cluster.density);
    declare_percentage(schema, {"overlap", "0", "The same for pairs with the next cluster"},
                       cluster.overlap);
  }

  Value read_cluster(const Node& item, const std::string& prefix) {
    Schema schema(prefix);
    declare_cluster(schema, clusters_.emplace_back());
    Value resolved = schema.read(item);
    double width = 0;
    for (const Cluster& each : clusters_) {
      width += each.width;
    }
    if (clusters_.size() > 10 || width > 100 + 1e-9) {
      throw InputError(item.where, "there are more than ten clusters, or their widths exceed 100",
                       "Remove one, or make them narrower.");
    }
    return resolved;
  }

  CouplingMatrix make_matrix(const Node& settings, InputFiles& files) const {
    CouplingMatrix matrix = matrix_ ? read_coupling(matrix_, files) : generate_matrix(settings);
    if (matrix_ && neurons_ && *neurons_ != matrix.size() &&
        !is_shipped(DocumentKind::workload, settings.where_is("neurons"))) {
      throw InputError(settings.where_is("neurons"),
                       fmt::format("the matrix has {} rows, not {}", matrix.size(), *neurons_),
                       "Leave workload.neurons out.");
    }
    if (storage_ == Storage::sparse) {
      return matrix;
    }
    require_memory(4 * static_cast<double>(matrix.size() * matrix.size()),
                   settings.where_is("coupling"), "Set workload.coupling=sparse.");
    return to_dense(matrix);
  }

  CouplingMatrix generate_matrix(const Node& settings) const {
    require_setting(settings, "neurons", "Give 'neurons' and 'clusters', or a 'matrix'.");
    require_setting(settings, "clusters", "Give 'neurons' and 'clusters', or a 'matrix'.");
    const Layout layout{neurons_.value_or(0), clusters_, background_};
    require_memory(8 * layout.expected_entries() + 200 * static_cast<double>(layout.neurons),
                   settings.where_is("neurons"),
                   "Lower the clusters' density, the background, or the number of neurons.");
    return layout.generate(RandomStream(seed_, "coupling"));
  }

  Stimulus make_stimulus(std::int64_t neurons) const {
    RandomStream random(seed_, "classes");
    const double own = pattern_ == Pattern::zero ? 0 : 1;
    const double other = pattern_ == Pattern::random_signed ? -1 : 0;
    Stimulus stimulus;
    for (std::int64_t neuron = 0; neuron < neurons; ++neuron) {
      const bool is_plus = pattern_ == Pattern::alternating ? neuron % 2 == 1 : random.chance(0.5);
      stimulus[0].push_back(is_plus ? own : other);
      stimulus[1].push_back(is_plus ? other : own);
    }
    return stimulus;
  }

  Stimulus read_stimulus(std::int64_t neurons, InputFiles& files) const {
    const Array table = load_array(stimulus_file_, needs_size({2 * neurons}), files);
    if (table.shape() != std::vector<std::int64_t>{neurons, 2}) {
      throw InputError(
          {stimulus_file_.path},
          fmt::format("the stimulus is {}, not {} x 2", describe_shape(table.shape()), neurons),
          "Give a row with Y+ and Y- for each neuron.");
    }
    Stimulus stimulus;
    for (std::int64_t i = 0; i < table.size(); ++i) {
      stimulus[i % 2].push_back(table[i]);
    }
    return stimulus;
  }

  static Network make_network(const Problem& problem, std::vector<double> row_sums) {
    const Shape shape{problem.matrix->size()};
    const auto [k, lambda, epsilon, w] = problem.constants;
    Network network;
    const PopulationId id = network.add({.name = "neurons",
                                         .shape = shape,
                                         .model = Registry<NeuronModel>::make("growth-transform"),
                                         .parameters = {{"k", k},
                                                        {"lambda", lambda},
                                                        {"epsilon", epsilon},
                                                        {"w", w},
                                                        {"scale", problem.scale},
                                                        {"initial", ratio(1, shape.size())},
                                                        {"row_sum", {shape, std::move(row_sums)}},
                                                        {"b_plus", {shape, problem.b_plus}},
                                                        {"b_minus", {shape, problem.b_minus}}},
                                         .readout = Readout::probe,
                                         .peak = value_peak});
    network.connect({id, id, make_coupling(problem.matrix), 1});
    return network;
  }

  std::optional<std::int64_t> neurons_;
  std::vector<Cluster> clusters_;
  std::vector<std::string> warnings_;
  double background_ = 0;
  FileName matrix_;
  Storage storage_{};
  std::int64_t seed_ = 0;
  Pattern pattern_{};
  FileName stimulus_file_;
  double max_row_sum_ = 0;
  Problem problem_;
};

const Registration<WorkloadType, GrowthTransform> growth_workload_registration(
    "growth-transform", "Growth-transform neurons that minimise an objective together");

}  // namespace

}  // namespace spikeloom::growth

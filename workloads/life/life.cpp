// Conway's Game of Life with three neurons a cell. A live cell is a spike of `board`. One step
// later `life` fires where three or more of nine cells lived, and `kill` where four or more of the
// eight neighbours did. The next board is `life` and not `kill`.

#include <fmt/core.h>

#include "base/random.hpp"
#include "base/registry.hpp"
#include "importers/life_pattern.hpp"
#include "network/connectivity/convolution.hpp"
#include "network/connectivity/one_to_one.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {
namespace {

constexpr Step steps_per_generation = 2;
constexpr double default_fill = 0.2;

class LifeDriver : public Driver {
 public:
  /// Only the rank with the host asks for samples, and so makes the first generation.
  LifeDriver(std::function<Stimulus()> make_start, std::int64_t generations)
      : make_start_(std::move(make_start)), populations_(generations + 1) {}

  std::uint64_t sample_count() const override { return populations_.size() - 1; }

  Sample sample(std::uint64_t index) override {
    // Generation g is on the board in step 2g. The first sample also loads generation 0.
    Sample sample{.end = steps_per_generation * static_cast<Step>(index + 1) + 1};
    if (index == 0) {
      sample.stimuli.push_back(make_start_());
    }
    return sample;
  }

  bool only_counts() const override { return true; }

  void observe(PopulationId /*population*/, Step step, std::span<const Spike> spikes) override {
    populations_[step / steps_per_generation] += spikes.size();
  }

  Answer answer() const override {
    return {.headline =
                fmt::format("{} live cells, from {} at the start", with_commas(populations_.back()),
                            with_commas(populations_.front())),
            .sample_noun = "generation",
            .result = Value::Map{{"population", populations_.back()},
                                 {"initial_population", populations_.front()}},
            .per_sample = {{"population", {populations_.begin() + 1, populations_.end()}}}};
  }

 private:
  std::function<Stimulus()> make_start_;
  std::vector<std::uint64_t> populations_;
};

/// Returns the stimulus that loads the board.
PopulationId build_life_network(Network& network, Shape shape) {
  const auto add_layer = [&](const char* name, double threshold) {
    return network.add({.name = name,
                        .shape = shape,
                        .model = Registry<NeuronModel>::make("threshold"),
                        .parameters = {{"threshold", threshold}}});
  };
  const PopulationId board = add_layer("board", 0.5);
  const PopulationId life = add_layer("life", 2.5);
  const PopulationId kill = add_layer("kill", 3.5);
  const PopulationId start = network.add({.name = "stimulus", .shape = shape});
  network.set_readout(board, Readout::probe);

  const Window three{.size = 3, .padding = 1};
  const ConvolutionGeometry around{shape, shape, three, three};
  network.connect({board, life, make_convolution(around, {1, 1, 1, 1, 1, 1, 1, 1, 1})});
  network.connect({board, kill, make_convolution(around, {1, 1, 1, 1, 0, 1, 1, 1, 1})});
  network.connect({life, board, make_one_to_one(shape, {1})});
  network.connect({kill, board, make_one_to_one(shape, {-1})});
  network.connect({start, board, make_one_to_one(shape, {1}), 0});
  return start;
}

std::vector<Spike> fill_randomly(Shape board, double fill, std::uint64_t seed) {
  RandomStream random(seed, "life");
  std::vector<Spike> cells;
  for (std::int64_t cell = 0; cell < board.size(); ++cell) {
    if (random.chance(fill)) {
      cells.push_back({board.coord(cell)});
    }
  }
  return cells;
}

std::vector<Spike> centre_pattern(Shape board, const FileName& file, InputFiles& files) {
  LifePattern pattern = read_life_pattern(files.read_text(file), file.path);
  if (pattern.width > board.columns || pattern.height > board.rows) {
    throw InputError(
        {file.path},
        fmt::format("the pattern is {} x {} cells, but the board is {} x {}", pattern.width,
                    pattern.height, board.columns, board.rows),
        fmt::format("Set workload.size to at least [{}, {}].", pattern.width, pattern.height));
  }
  const std::int64_t corner =
      (board.rows - pattern.height) / 2 * board.columns + (board.columns - pattern.width) / 2;
  std::vector<std::int64_t> numbers;
  for (const CellRun& run : pattern.runs) {
    for (std::int64_t column = run.columns.begin; column < run.columns.end; ++column) {
      numbers.push_back(corner + run.row * board.columns + column);
    }
  }
  std::vector<Spike> cells;
  for (const Range run : to_runs(std::move(numbers))) {
    for (std::int64_t cell = run.begin; cell < run.end; ++cell) {
      cells.push_back({board.coord(cell)});
    }
  }
  return cells;
}

class Life : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    schema.integer_pair({"size", "64", "Cells along each side, or [width, height]"}, size_,
                        {1, 16'384});
    schema.integer({"generations", "100", "Generations to compute"}, generations_,
                   {1, 100'000'000});
    schema.quantity(
        {"fill", "", "Share of cells that start alive, drawn from --seed; 0.2 if unset"}, fill_,
        Dimension::none, {0, 1});
    schema.file({"pattern", "", "Start from an RLE, .cells or Life 1.05/1.06 file, centred"},
                pattern_);
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    if (fill_ && pattern_) {
      throw InputError(settings.where_is("fill"), "'fill' and 'pattern' are both given",
                       "Remove one, or unset it with --set workload.fill=null.");
    }
    const Shape board{1, size_.second, size_.first};
    Workload workload;
    const PopulationId start = build_life_network(workload.network, board);

    std::function<std::vector<Spike>(std::uint64_t)> first_cells;
    if (pattern_) {
      first_cells = [cells = centre_pattern(board, pattern_, files)](std::uint64_t) {
        return cells;
      };
    } else {
      first_cells = std::bind_front(fill_randomly, board, fill_.value_or(default_fill));
    }
    workload.make_driver = [start, first_cells, generations = generations_](std::uint64_t seed) {
      const auto make_start = [=] { return Stimulus{start, 0, first_cells(seed)}; };
      return std::make_unique<LifeDriver>(make_start, generations);
    };
    return workload;
  }

 private:
  std::pair<std::int64_t, std::int64_t> size_;
  std::int64_t generations_ = 0;
  std::optional<double> fill_;
  FileName pattern_;
};

const Registration<WorkloadType, Life> life_registration(
    "life", "Conway's Game of Life, as three neurons a cell");

}  // namespace
}  // namespace spikeloom

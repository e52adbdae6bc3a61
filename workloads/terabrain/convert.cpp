#include "workloads/terabrain/convert.hpp"

#include <algorithm>
#include <queue>
#include "base/host_limits.hpp"
#include "workloads/terabrain/forward_file.hpp"

namespace spikeloom::terabrain {

namespace {

/// The source in the upper half, so that sorting groups by it.
using Edge = std::uint64_t;

/// One sorted run in the spill file.
class Run {
 public:
  Run(const LargeFile& file, Range edges, std::int64_t buffered)
      : file_(&file), left_(edges), buffered_(buffered) {}

  std::optional<Edge> next() {
    if (position_ == buffer_.size()) {
      buffer_.resize(std::min(buffered_, left_.size()));
      file_->read(sizeof(Edge) * left_.begin, std::span(buffer_));
      left_.begin += std::ssize(buffer_);
      position_ = 0;
    }
    return buffer_.empty() ? std::nullopt : std::optional(buffer_[position_++]);
  }

 private:
  const LargeFile* file_;
  Range left_;
  std::int64_t buffered_;
  std::vector<Edge> buffer_;
  std::size_t position_ = 0;
};

void merge(const LargeFile& spill, std::int64_t edges, std::int64_t run_length,
           ForwardWriter& writer) {
  std::vector<Run> runs;
  std::priority_queue<std::pair<Edge, std::size_t>, std::vector<std::pair<Edge, std::size_t>>,
                      std::greater<>>
      heads;
  const auto advance = [&](std::size_t run) {
    if (const std::optional<Edge> edge = runs[run].next()) {
      heads.emplace(*edge, run);
    }
  };
  for (std::int64_t first = 0; first < edges; first += run_length) {
    runs.emplace_back(spill, Range{first, std::min(first + run_length, edges)},
                      1 + run_length / (1 + edges / run_length));
    advance(runs.size() - 1);
  }
  while (!heads.empty()) {
    const auto [edge, run] = heads.top();
    heads.pop();
    writer.add(static_cast<std::uint32_t>(edge >> 32), static_cast<std::uint32_t>(edge));
    advance(run);
  }
}

}  // namespace

Converted convert(const FileName& input, Listing listing, std::optional<std::int64_t> neurons,
                  double memory, const std::string& output) {
  // A first pass finds every mistake, and the room that is needed, before anything is written.
  Converted size{neurons.value_or(0)};
  stream_edges(input, listing, neurons.value_or(most_neurons),
               [&size](std::int64_t source, std::int64_t target) {
                 size = {std::max({size.neurons, source + 1, target + 1}), size.connections + 1};
               });
  if (size.connections == 0) {
    throw InputError({input.path}, "the file has no connections", "Give rows of numbers.");
  }
  require_disk(12 * static_cast<double>(size.connections) + 8 * static_cast<double>(size.neurons),
               output, {output}, "Write to a larger disk.");

  const std::int64_t run_length =
      std::min(static_cast<std::int64_t>(memory / sizeof(Edge)), size.connections);
  require_memory(static_cast<double>(run_length * sizeof(Edge)), {"--memory"}, "Give it less.");
  const LargeFile spill = LargeFile::temporary(output);
  std::vector<Edge> run;
  run.reserve(run_length);
  const auto write_run = [&] {
    std::ranges::sort(run);
    spill.write(spill.size(), std::span(run));
    run.clear();
  };
  stream_edges(input, listing, size.neurons, [&](Edge source, Edge target) {
    run.push_back(source << 32 | target);
    if (std::ssize(run) == run_length) {
      write_run();
    }
  });
  write_run();
  run.shrink_to_fit();

  ForwardWriter writer(output, size.neurons, size.connections);
  merge(spill, size.connections, run_length, writer);
  writer.finish();
  return size;
}

Converted write_forward_file(const Connections& connections, const std::string& output) {
  const Converted size{connections.neurons(), connections.count({0, connections.neurons()})};
  ForwardWriter writer(output, size.neurons, size.connections);
  std::vector<std::uint32_t> targets;
  for (std::int64_t neuron = 0; neuron < size.neurons; ++neuron) {
    const auto source = static_cast<std::uint32_t>(neuron);
    targets.clear();
    connections.append_targets({&source, 1}, targets);
    for (const std::uint32_t target : targets) {
      writer.add(source, target);
    }
  }
  writer.finish();
  return size;
}

}  // namespace spikeloom::terabrain

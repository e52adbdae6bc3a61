#include "workloads/terabrain/connections.hpp"

#include "base/host_limits.hpp"
#include "workloads/terabrain/permutation.hpp"

namespace spikeloom::terabrain {

namespace {

class Computed : public Connections {
 public:
  Computed(std::int64_t neurons, std::int64_t each, std::uint64_t seed) : neurons_(neurons) {
    const RandomStream random(seed, "connections");
    for (std::int64_t connection = 0; connection < each; ++connection) {
      rules_.emplace_back(neurons, random.branch(connection));
    }
  }

  std::int64_t neurons() const override { return neurons_; }
  std::int64_t count(Range sources) const override { return sources.size() * std::ssize(rules_); }

  void append_targets(std::span<const std::uint32_t> sources,
                      std::vector<std::uint32_t>& targets) const override {
    const std::size_t before = targets.size();
    targets.resize(before + sources.size() * rules_.size());
    std::uint32_t* next = targets.data() + before;
    for (const std::uint32_t source : sources) {
      for (const Permutation& rule : rules_) {
        *next++ = rule(source);
      }
    }
  }

 private:
  std::int64_t neurons_;
  std::vector<Permutation> rules_;
};

class Held : public Connections {
 public:
  Held(std::vector<std::uint64_t> starts, std::vector<std::uint32_t> targets)
      : starts_(std::move(starts)), targets_(std::move(targets)) {}

  std::int64_t neurons() const override { return std::ssize(starts_) - 1; }
  std::int64_t count(Range sources) const override {
    return static_cast<std::int64_t>(starts_[sources.end] - starts_[sources.begin]);
  }

  void append_targets(std::span<const std::uint32_t> sources,
                      std::vector<std::uint32_t>& targets) const override {
    for (const std::size_t source : sources) {
      targets.insert(targets.end(), targets_.data() + starts_[source],
                     targets_.data() + starts_[source + 1]);
    }
  }

 private:
  std::vector<std::uint64_t> starts_;
  std::vector<std::uint32_t> targets_;
};

}  // namespace

std::shared_ptr<const Connections> compute_connections(std::int64_t neurons, std::int64_t each,
                                                       std::uint64_t seed) {
  return std::make_shared<Computed>(neurons, each, seed);
}

std::shared_ptr<const Connections> hold_connections(std::vector<std::uint64_t> starts,
                                                    std::vector<std::uint32_t> targets) {
  return std::make_shared<Held>(std::move(starts), std::move(targets));
}

std::shared_ptr<const Connections> hold_connections(const Connections& connections,
                                                    double other_bytes, const Location& where) {
  const std::int64_t neurons = connections.neurons();
  const std::int64_t count = connections.count({0, neurons});
  require_memory(other_bytes + 8 * static_cast<double>(neurons) + 4 * static_cast<double>(count),
                 where, "Set workload.source to computed or disk.");
  std::vector<std::uint64_t> starts{0};
  std::vector<std::uint32_t> targets;
  starts.reserve(neurons + 1);
  targets.reserve(count);
  for (std::int64_t neuron = 0; neuron < neurons; ++neuron) {
    const auto source = static_cast<std::uint32_t>(neuron);
    connections.append_targets({&source, 1}, targets);
    starts.push_back(targets.size());
  }
  return hold_connections(std::move(starts), std::move(targets));
}

}  // namespace spikeloom::terabrain

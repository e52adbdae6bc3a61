#pragma once

#include "base/random.hpp"
#include "base/settings/schema.hpp"
#include "network/connectivity/convolution.hpp"
#include "network/network.hpp"
#include "network/plasticity/settings.hpp"
#include "workloads/described/numbers.hpp"

namespace spikeloom::described {

/// One item of a workload's `projections`.
class ProjectionSettings {
 public:
  /// The keys of its kind, or of any.
  void declare(Schema& schema, bool is_any);
  Value read(const Node& item, const std::string& prefix);

  const Node& from() const { return *item_.find("from"); }
  const Node& to() const { return *item_.find("to"); }
  const Location& where() const { return item_.where; }
  /// Unless its synapses have their own.
  Step delay() const { return delay_; }

  /// `unit` is what the source's spikes stand for.
  std::shared_ptr<const Connectivity> build(const Population& source, const Population& target,
                                            double unit, const RandomStream& random,
                                            InputFiles& files) const;
  const PlasticitySettings& plasticity() const { return plasticity_; }
  /// Makes what `build` made with a unit of 1 follow a rule.
  std::shared_ptr<const Connectivity> let_learn(std::shared_ptr<const Connectivity> wiring,
                                                const Plasticity& plasticity) const;
  /// Adds what `build` made, with the delays.
  void connect(Network& network, Projection projection, const RandomStream& random,
               InputFiles& files) const;

 private:
  enum class Kind : std::uint8_t { dense, convolution, one_to_one, random, sparse };
  using Pair = std::pair<std::int64_t, std::int64_t>;

  [[noreturn]] void reject(std::string_view cause, std::string_view remedy) const;
  std::vector<float> to_weights(const std::vector<double>& values) const;
  std::vector<Synapse> read_synapses(Shape source, Shape target, InputFiles& files) const;
  std::shared_ptr<const Connectivity> dense(Shape source, Shape target, InputFiles& files) const;
  std::shared_ptr<const Connectivity> convolution(Shape source, Shape target,
                                                  InputFiles& files) const;
  std::shared_ptr<const Connectivity> one_to_one(Shape source, Shape target,
                                                 InputFiles& files) const;
  std::vector<float> random_weights(InputFiles& files) const;

  Node item_;
  std::string source_name_;
  std::string target_name_;
  Kind kind_{};
  Node weights_;
  double scale_ = 1;
  Step delay_ = 1;
  std::optional<Node> delays_;  ///< Given if they differ between synapses.
  Pair stride_;
  Pair padding_;
  std::int64_t groups_ = 1;
  double probability_ = 0;
  PlasticitySettings plasticity_;
};

}  // namespace spikeloom::described

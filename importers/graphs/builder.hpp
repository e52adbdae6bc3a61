#pragma once

#include <algorithm>
#include <string>
#include "base/error.hpp"
#include "importers/graphs/signal.hpp"
#include "network/network.hpp"

namespace spikeloom::graphs {

/// A convolution over the last one or two axes.
struct Kernel {
  Sliding rows;
  Sliding columns;
  std::int64_t targets = 1;  ///< Channels.
  std::int64_t groups = 1;
  std::vector<double> weights;
};

/// A node cannot be imported. The parts of the message are kept, so that several can be joined.
class NodeError : public InputError {
 public:
  NodeError(const std::string& file, const std::string& node, std::string_view why,
            std::string_view advice);

  std::string cause;
  std::string remedy;
};

/// Turns an imported graph's linear nodes into projections. A format adds its own neurons.
class Builder {
 public:
  explicit Builder(std::string file) : file_(std::move(file)) {}
  virtual ~Builder() = default;

  /// Names the node that messages and new populations belong to.
  void enter(std::string node) { node_ = std::move(node); }
  /// Throws NodeError, naming the node, unless `holds`.
  void check(bool holds, std::string_view cause,
             std::string_view remedy = "Check the network, and export it again.") const;

  /// `weights` has a row for each output.
  Signal multiply(Signal input, const std::vector<double>& weights, std::int64_t outputs);
  Signal scale(Signal input, const std::vector<double>& factors);
  /// `input` is by channel and one or two axes. Along one, `kernel.rows` is left as it is.
  Signal convolve(Signal input, const Kernel& kernel);
  /// The sum over each window, channel by channel, with these weights for its taps.
  Signal pool(Signal input, Sliding rows, Sliding columns, std::vector<double> taps = {});
  /// Any linear function: `map` is sparse, and leads to a tensor of `extents`.
  Signal mix(Signal input, const Term& map, const Extents& extents);
  /// The same tensor, with its terms replaced by one population unless they already are.
  Signal settle(Signal signal);

  /// `unit` is what a spike of value 1 stands for. A name that is taken gets a number.
  PopulationId add(Population population, double unit);
  /// Connects the terms. The bias is the target's business.
  void feed(PopulationId target, const Signal& signal);
  Projection projection_of(const Term& term, PopulationId target) const;

  Network& network() { return network_; }
  const std::string& file() const { return file_; }
  /// The largest, if its channels differ.
  double unit(PopulationId population) const { return std::ranges::max(units_[population]); }
  /// One for all channels, or one for each.
  const std::vector<double>& units(PopulationId population) const { return units_[population]; }

 protected:
  /// Adds and feeds a population that passes on a signal without a bias.
  virtual PopulationId add_relay(const std::string& name, const Signal& signal) = 0;
  const std::string& node() const { return node_; }
  Shape shape_of(PopulationId population) const { return network_[population].shape; }
  /// Forgets all populations.
  void clear() {
    network_ = {};
    units_ = {};
  }
  /// Must come before anything is fed from that population.
  void set_units(PopulationId population, std::vector<double> by_channel) {
    units_[population] = std::move(by_channel);
  }

 private:
  std::vector<float> weights_per_spike(const Term& term) const;
  std::shared_ptr<const Connectivity> connectivity_of(const Term& term, Shape target) const;

  std::string file_;
  std::string node_;
  Network network_;
  IndexedVector<PopulationId, std::vector<double>> units_;
};

}  // namespace spikeloom::graphs

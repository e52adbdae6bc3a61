#pragma once

#include "base/settings/schema.hpp"
#include "network/features.hpp"
#include "workloads/cortex/state_file.hpp"

namespace spikeloom::cortex {

/// The shape of a cortical network.
class HierarchySettings {
 public:
  void declare(Schema& schema);

  /// From the bottom up, one hierarchy after another, and then their association. Level n will be
  /// population `first + n`. `input` is the population and shape that level 0 reads.
  Levels build(PopulationId input, Shape input_shape, PopulationId first, std::int64_t training,
               const Node& settings) const;
  /// The needs of its own settings that are met.
  FeatureSet facts() const;
  /// Whether labels may have any effect on the spikes.
  bool uses_labels() const { return family_ != Family::competitive; }

 private:
  enum class Family : std::uint8_t { graded, exact, competitive };
  enum class FanIn : std::uint8_t { tree, full };
  using Pair = std::pair<std::int64_t, std::int64_t>;
  struct Rules {
    Rule bottom;
    Rule upper;
    Rule association;
  };

  Value read_level(const Node& item, const std::string& prefix);
  std::vector<Box> fields_on(Shape input, const Node& settings) const;
  std::vector<Box> fields_between(Shape below, Shape above) const;
  Rules rules() const;
  void disable(const Levels& levels, const Node& settings) const;

  Family family_{};
  std::vector<Shape> shapes_;
  std::optional<FanIn> fan_in_;
  Pair field_size_;
  Pair field_stride_;
  Pair field_corner_;
  std::int64_t field_columns_ = 0;
  std::int64_t hierarchies_ = 0;
  std::int64_t association_ = 0;
  std::optional<std::int64_t> forget_after_;

  std::string disabled_;
  std::int64_t groups_ = 0;
  std::int64_t lanes_ = 0;
};

}  // namespace spikeloom::cortex

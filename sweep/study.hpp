#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>
#include "arch/simulate.hpp"
#include "sweep/constraint.hpp"

namespace spikeloom::sweep {

/// One run of a study.
struct Point {
  std::string chip;
  std::string workload;
  Options options;
  std::vector<std::string> assignments;
  std::vector<std::string> values;  ///< On the study's axes.

  /// A hash of all that its results depend on.
  std::string key;
  /// Its key in a folder of the first release. Empty if that could not have run it.
  std::string first_release_key{};
  /// Under `map_once`, the point whose mapping it takes.
  std::shared_ptr<const Point> mapped_as{};
  /// Equal for points that share a mapping and differ only in prices. Empty if it is mapped for
  /// itself.
  std::string simulation_key{};
  /// Points with the same one can share a loaded workload.
  std::string workload_id() const;
  /// For `spikeloom`, in the study's folder.
  std::vector<std::string> arguments() const;
};

struct Objective {
  std::string column;
  bool maximises = false;
  Location where;
};

struct NamedColumn {
  std::string name;
  Location where;
};

struct Study {
  std::string name;
  std::string folder;  ///< What its paths are relative to.
  std::vector<std::string> axes;
  std::vector<Point> points;
  std::vector<Objective> objectives;
  std::optional<double> timeout_s;
  std::vector<Constraint> constraints;
  /// Whether its points are a search's, and so are neither in order nor in whole lines.
  bool is_searched = false;

  /// Energy, latency and area, unless it names others.
  std::vector<Objective> objectives_or_usual() const;
  /// Those of its objectives and its constraints.
  std::vector<NamedColumn> named_columns() const;
};

/// Reads a file or a shipped name, and makes its folder the current one. Throws InputError, naming
/// the point, if any point's chip or workload is wrong.
Study load_study(const std::string& reference);

std::vector<Declaration> study_declarations();

}  // namespace spikeloom::sweep

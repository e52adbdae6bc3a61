#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "base/settings/document.hpp"
#include "base/settings/schema.hpp"
#include "network/driver.hpp"
#include "network/features.hpp"
#include "network/network.hpp"
#include "network/pacing.hpp"

namespace spikeloom {

/// A network and the way to drive it. It can be run any number of times.
struct Workload {
  Network network;
  std::function<std::unique_ptr<Driver>(std::uint64_t seed)> make_driver;
  std::string name;
  Value settings;  ///< All of them, defaults included.
  std::map<std::string, std::string> input_hashes;
  /// What its answer adds to a folder of results.
  std::vector<std::string> file_names;
  /// Steps with a name, at which a chip's faults can strike.
  std::map<std::string, Step> milestones;
  std::vector<std::string> warnings;
  /// Raised when a release corrects its figures, so that a resumed sweep runs its points again.
  int revision = 0;
  /// The needs of its type's settings that it meets; see `Setting::needs`.
  FeatureSet facts;
  /// The time that a step stands for, if it has one. `real_time` needs it.
  std::optional<double> dt_s;
  Pacing pacing;
  /// A phrase for each part of its work that the host does, and that no chip is charged for.
  std::vector<std::string> host_work{};
};

/// What a workload file's `type` names. Register one with `Registration<WorkloadType, YourType>`.
class WorkloadType {
 public:
  static constexpr std::string_view category = "workload type";

  virtual ~WorkloadType() = default;

  virtual void declare(Schema& schema) = 0;
  /// Called once the declared settings have been read. `settings` says where each was written.
  virtual Workload build(const Node& settings, InputFiles& files) const = 0;

  /// If it can run such a file without a workload file, the key that names it. Otherwise empty.
  virtual std::string key_for_file(std::string_view /*bytes*/, const std::string& /*file*/) const {
    return "";
  }
};

/// A workload file, a shipped name, or a trained network's own file, with `assignments` applied.
Document load_workload_document(const std::string& reference,
                                const std::vector<std::string>& assignments, InputFiles& files);

/// The registered type that builds it. A `model` stands for whichever type runs its file.
std::string name_workload_type(const Document& document, InputFiles& files);
Workload build_workload(const Document& document, InputFiles& files);
/// Those that every type has. The schema can describe them, but not read them.
void declare_common_workload_keys(Schema& schema);

/// Throws InputError, with `why` as the remedy, unless a workload's `key` is given.
void require_setting(const Node& settings, std::string_view key, std::string_view why);

}  // namespace spikeloom

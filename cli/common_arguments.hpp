#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "base/log.hpp"
#include "base/output_files.hpp"
#include "base/registry.hpp"
#include "base/settings/scalar.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "mappers/mapping.hpp"
#include "noc/timing.hpp"

namespace spikeloom::cli {

/// An option's text, to be checked like any setting.
inline Node option_value(const std::string& text) {
  return {.kind = Node::Kind::scalar, .text = text};
}

inline Timing read_timing(const std::string& text) {
  return static_cast<Timing>(read_choice(option_value(text), "--timing", timing_names()));
}

/// The arguments that name a chip and change settings.
struct ChipArguments {
  std::string chip;
  std::vector<std::string> assignments;
  std::string seed_text = "1";

  void declare(Arguments& arguments) {
    arguments.required("CHIP", chip, "A YAML file, or the name of a shipped chip");
    arguments.repeated("--set", "KEY=VALUE", assignments, "Change a setting; may be repeated");
    arguments.option("--seed", "N", seed_text, "Seed of everything random");
  }

  std::uint64_t seed() const {
    return read_integer(option_value(seed_text), "--seed",
                        {0, std::numeric_limits<std::int64_t>::max()});
  }

  /// For a command without a workload, where such a setting would silently do nothing.
  void reject_workload_settings() const {
    for (const std::string& assignment : assignments) {
      if (trim(assignment).starts_with("workload")) {
        throw InputError({"--set " + assignment}, "there is no workload to change",
                         "Leave it out.");
      }
    }
  }
};

/// The arguments that say how the network is placed.
struct MappingArguments {
  std::string mapper;
  std::string file;

  void declare(Arguments& arguments) {
    arguments.option("--mapper", "NAME", mapper,
                     "How to place the network; the chip's own choice if unset");
    arguments.option("--mapping", "FILE", file,
                     "Check and use a mapping that 'spikeloom map' wrote");
  }

  void check() const {
    if (!mapper.empty() && !file.empty()) {
      throw InputError({"--mapping"}, "a mapping and a mapper are both given", "Leave one out.");
    }
    if (!mapper.empty()) {
      Registry<Mapper>::make(mapper,
                             {"--mapper"});  // A wrong name is an error even without hardware.
    }
  }
};

/// The arguments that say where results go.
struct OutputArguments {
  std::string folder;
  bool force = false;
  bool json = false;

  void declare(Arguments& arguments) {
    arguments.option("--out", "DIR", folder, "Write the summary, the tables and any report here");
    arguments.flag("--force", force, "Replace earlier results in that folder");
    arguments.flag("--json", json, "Print the summary as JSON, and nothing else");
  }

  /// `empty_files` are the command's files, made from no results, for their names.
  std::optional<OutputFolder> open(const std::vector<OutputFile>& empty_files) const {
    std::vector<std::string> names(empty_files.size());
    std::ranges::transform(empty_files, names.begin(), &OutputFile::name);
    return folder.empty() ? std::nullopt : std::optional(OutputFolder(folder, names, force));
  }
};

inline void log_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    log::warning(warning);
  }
}

}  // namespace spikeloom::cli

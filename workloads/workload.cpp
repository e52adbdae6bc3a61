#include "workloads/workload.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <optional>
#include "base/registry.hpp"
#include "base/settings/detail/idle_keys.hpp"
#include "network/probe_settings.hpp"
#include "network/programs/replacement.hpp"
#include "workloads/learnt_weights.hpp"

namespace spikeloom {

namespace {

/// The type that runs a trained network's file, and its key for that file.
struct Runner {
  std::string type;
  std::string key;
};

std::optional<Runner> find_runner(const FileName& file, InputFiles& files) {
  const std::string bytes = files.read_bytes(file);
  for (const auto& [name, entry] : Registry<WorkloadType>::entries()) {
    if (std::string key = entry.make()->key_for_file(bytes, file.path); !key.empty()) {
      return Runner{name, std::move(key)};
    }
  }
  return std::nullopt;
}

/// The keys by which any workload follows the time of the outside world.
class PacingSettings {
 public:
  void declare(Schema& schema) {
    schema.quantity(
        {"sample_period", "", "Samples arrive this far apart, and each lasts at least as long"},
        sample_period_s_, Dimension::time, {1e-15, 1e6});
    schema.flag({"real_time", "", "Whether a step lasts at least dt; false if unset",
                 condition::step_length},
                is_real_time_);
  }

  void apply(const Node& settings, Workload& workload) const {
    if (sample_period_s_ && workload.pacing.sample_period_s) {
      throw InputError(settings.where_is("sample_period"),
                       "this workload has a rate of its own too",
                       "Give either workload.sample_period or that rate.");
    }
    if (sample_period_s_) {
      workload.pacing.sample_period_s = sample_period_s_;
    }
    if (workload.dt_s || !is_real_time_) {
      workload.facts.insert(condition::step_length);
    }
    if (is_real_time_) {
      workload.pacing.step_s = workload.dt_s;
    }
  }

 private:
  std::optional<double> sample_period_s_;
  bool is_real_time_ = false;
};

void warn_of_idle_keys(const Schema& schema, const Node& settings, Workload& workload) {
  const auto is_met = [&](const std::string& need) { return workload.facts.contains(need); };
  IdleKeys idle;
  for (const Declaration& declared : schema.declarations()) {
    const auto unmet = std::ranges::find_if_not(declared.needs, is_met);
    const Node* given = settings.find(declared.key);
    if (unmet != declared.needs.end() && given != nullptr &&
        is_users_change(DocumentKind::workload, *given, declared)) {
      idle[*unmet].push_back("workload." + declared.key);
    }
  }
  std::ranges::move(describe_idle_keys(idle), std::back_inserter(workload.warnings));
}

}  // namespace

Document load_workload_document(const std::string& reference,
                                const std::vector<std::string>& assignments, InputFiles& files) {
  const std::filesystem::path path(reference);
  std::error_code unreadable;
  const bool may_be_model = path.has_extension() && path.extension() != ".yaml" &&
                            std::filesystem::is_regular_file(path, unreadable);
  const std::optional<Runner> runner =
      may_be_model ? find_runner({reference}, files) : std::nullopt;
  if (!runner) {
    return load_document(DocumentKind::workload, reference, assignments, files);
  }
  const Location where{reference};
  Document document{.name = path.stem(), .settings = {.kind = Node::Kind::map, .where = where}};
  document.settings.children = {
      {.kind = Node::Kind::scalar, .key = "type", .text = runner->type, .where = where},
      {.kind = Node::Kind::scalar, .key = runner->key, .text = reference, .where = where}};
  apply_assignments(DocumentKind::workload, assignments, document.settings);
  return document;
}

std::string name_workload_type(const Document& document, InputFiles& files) {
  const Node& settings = document.settings;
  require_setting(settings, "type",
                  fmt::format("Is this a workload? Add 'type' with one of: {}.",
                              join(Registry<WorkloadType>::names(), ", ")));
  std::string named = read_text(*settings.find("type"), "workload.type");
  const Node* file = settings.find("file");
  if (named != "model" || file == nullptr) {
    return named;
  }
  const std::optional<Runner> runner = find_runner(read_file_name(*file, "workload.file"), files);
  return runner && runner->key == "file" ? runner->type : named;
}

Workload build_workload(const Document& document, InputFiles& files) {
  const Node& settings = document.settings;
  std::string type_name = name_workload_type(document, files);
  const auto type = Registry<WorkloadType>::make(type_name, settings.where_is("type"));

  Schema schema("workload.");
  schema.text({"type", "", "The kind of workload"}, type_name);
  type->declare(schema);
  ProgramReplacements programs;
  programs.declare(schema);
  ProbeSettings probes;
  probes.declare(schema);
  PacingSettings pacing;
  pacing.declare(schema);
  Value resolved = schema.read(settings);

  Workload workload = type->build(settings, files);
  pacing.apply(settings, workload);
  warn_of_idle_keys(schema, settings, workload);
  programs.apply(workload.network, files);
  probes.apply(workload.network);
  std::ranges::move(name_weight_files(workload.network), std::back_inserter(workload.file_names));
  workload.name = document.name;
  workload.settings = std::move(resolved);
  return workload;
}

void declare_common_workload_keys(Schema& schema) {
  ProgramReplacements().declare(schema);
  ProbeSettings().declare(schema);
  PacingSettings().declare(schema);
}

void require_setting(const Node& settings, std::string_view key, std::string_view why) {
  if (settings.find(key) == nullptr) {
    throw InputError(settings.where, fmt::format("'workload.{}' is missing", key), why);
  }
}

}  // namespace spikeloom

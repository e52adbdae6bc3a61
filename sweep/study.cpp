#include "sweep/study.hpp"

#include <fmt/core.h>
#include <filesystem>
#include <map>
#include "arch/load.hpp"
#include "base/registry.hpp"
#include "base/settings/document.hpp"
#include "base/settings/schema.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "report/json.hpp"
#include "sweep/axes.hpp"
#include "sweep/first_release.hpp"

namespace spikeloom::sweep {

namespace {

class StudyReader {
 public:
  Study read(const Document& document) {
    const Node& settings = document.settings;
    Schema schema("");
    declare(schema);
    schema.read(settings);
    if (chips_.empty() || workloads_.empty()) {
      throw InputError(settings.where, "a study needs a 'chip' and a 'workload'",
                       "Add them, like 'chip: seneca' and 'workload: lenet'.");
    }
    study_.name = document.name;
    study_.folder = std::filesystem::absolute(
        folder_ ? std::filesystem::path(folder_.path)
                : std::filesystem::absolute(settings.where.file).parent_path());
    if (!std::filesystem::is_directory(study_.folder)) {
      throw InputError(folder_.named_at, quote(study_.folder) + " is no folder",
                       "Name the one that holds the input files.");
    }
    std::ranges::transform(axes_, std::back_inserter(study_.axes), &Axis::key);
    for (const Node& objective : objectives_) {
      const bool maximises = objective.text.starts_with("max ");
      study_.objectives.push_back(
          {objective.text.substr(maximises || objective.text.starts_with("min ") ? 4 : 0),
           maximises, objective.where});
    }
    std::ranges::transform(constraints_, std::back_inserter(study_.constraints), read_constraint);
    const auto grid = combine(axes_, zipped_, samples_, RandomStream(sample_seed_, "samples"));
    if (grid.size() * chips_.size() * workloads_.size() * seeds_.size() > most_points) {
      throw InputError(settings.where, "the study has over a million points",
                       "Split it, or draw fewer with 'samples'.");
    }
    for (const Node& workload : workloads_) {
      for (const Node& chip : chips_) {
        std::ranges::for_each(
            grid, [&](const auto& place) { add_points(chip.text, workload.text, place); });
      }
    }
    return std::move(study_);
  }

  void declare(Schema& schema) {
    schema.names({"chip", "", "One or several"}, chips_);
    schema.names({"workload", "", "One or several"}, workloads_);
    schema.file({"folder", "", "What paths are relative to; the study's own if unset"}, folder_);
    schema.choice({"timing", "fast", "The level of all points"}, options_.timing, timing_names());
    schema.choice(
        {"mapper", "", "In place of the chip's"}, Registry<Mapper>::names(),
        [this](std::size_t index) { options_.mapper = Registry<Mapper>::names()[index]; });
    const auto custom = [&schema](Setting setting, const std::function<void(const Node&)>& take) {
      schema.custom(setting, "", [take](const Node& node, const std::string& /*name*/) {
        take(node);
        return Value();
      });
    };
    custom({"set", "", "Keys with one value"},
           [this](const Node& node) { fixed_ = read_assignments(node); });
    custom({"axes", "", "Keys with several"},
           [this](const Node& node) { axes_ = read_axes(node); });
    custom({"zip", "", "Axes that move together"}, [this](const Node& node) { read_zip(node); });
    custom({"seeds", "1", "How many, or a list"}, [this](const Node& node) { read_seeds(node); });
    schema.integer({"samples", "", "Points to draw from the grid"}, samples_, {1, most_points});
    schema.integer({"sample_seed", "1", "For that draw"}, sample_seed_, {0, std::int64_t{1} << 62});
    schema.names({"objectives", "", "Columns to minimise, or with 'max' before them to maximise"},
                 objectives_);
    schema.names({"constraints", "", "Limits on columns, such as 'worst_latency_s <= 40 ms'"},
                 constraints_);
    schema.quantity({"timeout", "", "For each point"}, study_.timeout_s, Dimension::time,
                    {1e-3, 1e8});
  }

 private:
  void read_zip(const Node& node) {
    if (node.kind != Node::Kind::list || node.children.empty()) {
      throw InputError(
          node.where, "'zip' needs a list of axes",
          "Write it like [chip.mesh.width, chip.mesh.height], or a list of such lists.");
    }
    for (const Node& group :
         node.children.front().kind == Node::Kind::list ? node.children : std::vector{node}) {
      zipped_.push_back(group.children);
    }
  }

  void read_seeds(const Node& node) {
    for (const Node& seed : node.children) {
      seeds_.push_back(read_integer(seed, "seeds", {0, std::numeric_limits<std::int64_t>::max()}));
    }
    if (seeds_.empty()) {
      seeds_.resize(read_integer(node, "seeds", {1, most_points}));
      std::iota(seeds_.begin(), seeds_.end(), 1);
    }
  }

  void add_points(const std::string& chip, const std::string& workload,
                  const std::vector<std::size_t>& place) {
    Point point{chip, workload, options_, fixed_};
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      point.values.push_back(axes_[axis].values[place[axis]]);
      point.assignments.push_back(axes_[axis].key + "=" + point.values.back());
    }
    for (const std::uint64_t seed : seeds_) {
      point.options.seed = seed;
      study_.points.push_back(point);
    }
  }

  Study study_;
  FileName folder_;
  std::vector<Node> chips_;
  std::vector<Node> workloads_;
  Options options_;
  std::vector<std::string> fixed_;
  std::vector<Axis> axes_;
  std::vector<std::vector<Node>> zipped_;
  std::vector<std::uint64_t> seeds_;
  std::int64_t samples_ = 0;
  std::int64_t sample_seed_ = 0;
  std::vector<Node> objectives_;
  std::vector<Node> constraints_;
};

/// Its settings, and the content of its files.
std::string fingerprint(const auto& loaded, const Value& settings) {
  std::string text = loaded.name + to_json(settings);
  for (const auto& [path, hash] : loaded.input_hashes) {
    // A chip's or workload's own file counts only through the settings that come of it.
    text += path.ends_with(".yaml") ? "" : hash;
  }
  return sha256(text);
}

std::string key_of(const Options& options, std::string_view release, const std::string& chip,
                   const std::string& workload) {
  return sha256(fmt::format("{} {} {} {} {} {}", release, chip, workload, name_of(options.timing),
                            options.mapper, options.seed))
      .substr(0, 20);
}

void validate(Study& study, const Location& where) {
  struct KnownWorkload {
    std::string fingerprint;
    int revision = 0;
  };
  std::map<std::string, KnownWorkload> workloads;
  for (Point& point : study.points) {
    try {
      const auto [known, is_new] = workloads.try_emplace(point.workload_id());
      if (is_new) {
        const Workload loaded = load_workload(point.workload, point.assignments);
        known->second = {fingerprint(loaded, loaded.settings), loaded.revision};
      }
      const auto& [workload, revision] = known->second;
      const Chip chip = load_chip(point.chip, point.assignments);
      point.key = key_of(point.options, version(), fingerprint(chip, chip.settings),
                         workload + std::string(revision, '+'));
      if (const std::optional<Value> settings = settings_in_first_release(chip)) {
        point.first_release_key =
            key_of(point.options, first_release, fingerprint(chip, *settings), workload);
      }
    } catch (const InputError& error) {
      throw InputError(
          where, fmt::format("point {} is wrong, so none has run", &point - study.points.data()),
          error.what());
    }
  }
}

}  // namespace

std::string Point::workload_id() const {
  std::string id = workload;
  for (const std::string& assignment : assignments) {
    id += assignment.starts_with("chip") ? "" : "\n" + assignment;
  }
  return id;
}

std::vector<std::string> Point::arguments() const {
  std::vector<std::string> all{"run",
                               chip,
                               workload,
                               "--timing",
                               std::string(name_of(options.timing)),
                               "--seed",
                               std::to_string(options.seed)};
  if (!options.mapper.empty()) {
    all.insert(all.end(), {"--mapper", options.mapper});
  }
  for (const std::string& assignment : assignments) {
    all.insert(all.end(), {"--set", assignment});
  }
  return all;
}

std::vector<NamedColumn> Study::named_columns() const {
  std::vector<NamedColumn> named;
  named.reserve(objectives.size() + constraints.size());
  for (const Objective& objective : objectives) {
    named.push_back({objective.column, objective.where});
  }
  for (const Constraint& constraint : constraints) {
    named.push_back({constraint.column, constraint.where});
  }
  return named;
}

std::vector<Declaration> study_declarations() {
  Schema schema("");
  StudyReader().declare(schema);
  return schema.declarations();
}

Study load_study(const std::string& reference) {
  InputFiles files;
  const Document document = load_document(DocumentKind::study, reference, {}, files);
  Study study = StudyReader().read(document);
  std::filesystem::current_path(study.folder);
  validate(study, document.settings.where);
  return study;
}

}  // namespace spikeloom::sweep

#include "sweep/study.hpp"

#include <fmt/core.h>
#include <filesystem>
#include "base/log.hpp"
#include "base/registry.hpp"
#include "base/settings/document.hpp"
#include "base/settings/schema.hpp"
#include "base/text.hpp"
#include "sweep/point_keys.hpp"

namespace spikeloom::sweep {

namespace {

Objective read_objective(const Node& node) {
  const bool maximises = node.text.starts_with("max ");
  const bool has_direction = maximises || node.text.starts_with("min ");
  if (!has_direction && node.text.ends_with("accuracy")) {
    log::warning(fmt::format(
        "The objective {0} is minimised. Write 'max {0}' for the highest, or 'min {0}' if this is "
        "meant.",
        node.text));
  }
  return {node.text.substr(has_direction ? 4 : 0), maximises, node.where};
}

class StudyReader {
 public:
  OpenStudy read(const Document& document) {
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
    std::ranges::transform(grid_.axes, std::back_inserter(study_.axes), &Axis::key);
    std::ranges::transform(objectives_, std::back_inserter(study_.objectives), read_objective);
    std::ranges::transform(constraints_, std::back_inserter(study_.constraints), read_constraint);
    finish_grid(settings);
    return {std::move(study_), std::move(grid_)};
  }

  void declare(Schema& schema) {
    schema.names({"chip", "", "One or several"}, chips_);
    schema.names({"workload", "", "One or several"}, workloads_);
    schema.file({"folder", "", "What paths are relative to; the study's own if unset"}, folder_);
    schema.choice({"timing", "fast", "The level of all points"}, grid_.options.timing,
                  timing_names());
    schema.choice(
        {"mapper", "", "In place of the chip's"}, Registry<Mapper>::names(),
        [this](std::size_t index) { grid_.options.mapper = Registry<Mapper>::names()[index]; });
    schema.text({"mapping", "", "A mapping file for all points"}, mapping_name_);
    schema.flag(
        {"map_once", "false", "Map at the first value of the chip's axes, for all their values"},
        grid_.maps_once);
    const auto custom = [&schema](Setting setting, const std::function<void(const Node&)>& take) {
      schema.custom(setting, "", [take](const Node& node, const std::string& /*name*/) {
        take(node);
        return Value();
      });
    };
    custom({"set", "", "Keys with one value"},
           [this](const Node& node) { grid_.fixed = read_assignments(node); });
    custom({"axes", "", "Keys with several"},
           [this](const Node& node) { grid_.axes = read_axes(node); });
    custom({"zip", "", "Axes that move together"}, [this](const Node& node) { read_zip(node); });
    custom({"seeds", "1", "How many, or a list"}, [this](const Node& node) { read_seeds(node); });
    schema.integer({"samples", "", "Points to draw from the grid"}, grid_.samples,
                   {1, most_points});
    schema.integer({"sample_seed", "1", "For that draw, and for a search"}, sample_seed_,
                   {0, std::int64_t{1} << 62});
    schema.names({"objectives", "", "Columns to minimise, or with 'max' before them to maximise"},
                 objectives_);
    schema.names({"constraints", "", "Limits on columns, such as 'worst_latency_s <= 40 ms'"},
                 constraints_);
    schema.quantity({"timeout", "", "For each point"}, study_.timeout_s, Dimension::time,
                    {1e-3, 1e8});
  }

 private:
  void finish_grid(const Node& settings) {
    const bool has_file = !mapping_name_.empty();
    if (has_file && (grid_.maps_once || !grid_.options.mapper.empty())) {
      throw InputError(settings.where_is("mapping"), "with a mapping file, no mapper runs",
                       "Remove 'mapping', or else 'mapper' and 'map_once'.");
    }
    if ((has_file || grid_.maps_once) && grid_.options.timing == Timing::none) {
      throw InputError(settings.where_is("timing"), "without hardware, nothing is mapped",
                       "Remove 'mapping' and 'map_once', or choose another timing.");
    }
    if (has_file) {
      grid_.options.mapping_file = std::filesystem::path(study_.folder) / mapping_name_;
    }
    std::ranges::transform(chips_, std::back_inserter(grid_.chips), &Node::text);
    std::ranges::transform(workloads_, std::back_inserter(grid_.workloads), &Node::text);
    grid_.leaders = find_leaders(grid_.axes, zipped_);
    grid_.sample_seed = sample_seed_;
    grid_.where = settings.where;
  }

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
      grid_.seeds.push_back(
          read_integer(seed, "seeds", {0, std::numeric_limits<std::int64_t>::max()}));
    }
    if (grid_.seeds.empty()) {
      grid_.seeds.resize(read_integer(node, "seeds", {1, most_points}));
      std::iota(grid_.seeds.begin(), grid_.seeds.end(), 1);
    }
  }

  Study study_;
  Grid grid_;
  FileName folder_;
  std::string mapping_name_;
  std::vector<Node> chips_;
  std::vector<Node> workloads_;
  std::vector<std::vector<Node>> zipped_;
  std::int64_t sample_seed_ = 0;
  std::vector<Node> objectives_;
  std::vector<Node> constraints_;
};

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
                               std::to_string(options.seed),
                               "--threads",
                               "1"};
  if (!options.mapper.empty()) {
    all.insert(all.end(), {"--mapper", options.mapper});
  }
  if (!options.mapping_file.empty()) {
    all.insert(all.end(), {"--mapping", options.mapping_file});
  }
  if (!options.mapped_by.empty()) {
    all.insert(all.end(), {"--mapped-by", options.mapped_by});
  }
  for (const std::string& assignment : assignments) {
    all.insert(all.end(), {"--set", assignment});
  }
  return all;
}

std::vector<Objective> Study::objectives_or_usual() const {
  return objectives.empty() ? std::vector<Objective>{{"energy_j"}, {"latency_s"}, {"area_m2"}}
                            : objectives;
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

OpenStudy open_study(const std::string& reference) {
  InputFiles files;
  OpenStudy open = StudyReader().read(load_document(DocumentKind::study, reference, {}, files));
  std::filesystem::current_path(open.study.folder);
  return open;
}

Study load_study(const std::string& reference) {
  OpenStudy open = open_study(reference);
  PointKeys keys(open.grid);
  for (const Place& place : open.grid.list_places()) {
    try {
      open.study.points.push_back(keys.point_at(place));
    } catch (const InputError& error) {
      throw InputError(open.grid.locate(error),
                       fmt::format("point {} is wrong, so none has run", open.study.points.size()),
                       error.what());
    }
  }
  return std::move(open.study);
}

}  // namespace spikeloom::sweep

#include "sweep/shared_mappings.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>

#include "arch/load.hpp"
#include "arch/planning/plan.hpp"
#include "base/output_files.hpp"
#include "base/text.hpp"
#include "mappers/mapping_file.hpp"

namespace spikeloom::sweep {
namespace {

std::string map_as_text(const Point& point) {
  const Chip chip = load_chip(point.chip, point.assignments);
  const Workload workload = load_workload(point.workload, point.assignments);
  try {
    const Plan plan(chip, workload, {.mapper = point.options.mapper, .seed = point.options.seed});
    return write_mapping(plan.problem(), plan.mapping());
  } catch (const InputError& error) {
    throw InputError({"map_once"},
                     fmt::format("the first values of the axes ({}) give no mapping. Put values "
                                 "first at which the network fits",
                                 join(point.values, ", ")),
                     error.what());
  }
}

/// Empty for a chip that is refused, which `map_as_text` will report.
std::string mapper_of(const Point& point) {
  if (!point.options.mapper.empty()) {
    return point.options.mapper;
  }
  try {
    return load_chip(point.chip, point.assignments).mapping.mapper;
  } catch (const InputError& /*refusal*/) {
    return "";
  }
}

}  // namespace

void name_shared_mappings(std::vector<Point>& points, const Store& store) {
  std::map<std::string, std::string> mappers;  // By the key of the point that is mapped.
  for (Point& point : points) {
    if (point.mapped_as) {
      std::string& mapper = mappers[point.mapped_as->key];
      mapper = mapper.empty() ? mapper_of(*point.mapped_as) : mapper;
      point.options.mapped_by = mapper;
      point.options.mapper.clear();
      point.options.mapping_file = store.folder() + "/mappings/" + point.mapped_as->key + ".yaml";
    }
  }
}

void write_shared_mappings(const std::vector<const Point*>& points) {
  for (const Point* point : points) {
    const std::filesystem::path file = point->options.mapping_file;
    if (point->mapped_as && !std::filesystem::exists(file)) {
      std::filesystem::create_directories(file.parent_path());
      write_output_file(file, map_as_text(*point->mapped_as), true);
    }
  }
}

}  // namespace spikeloom::sweep

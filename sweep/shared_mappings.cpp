#include "sweep/shared_mappings.hpp"

#include <fmt/core.h>

#include <filesystem>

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

}  // namespace

void name_shared_mappings(std::vector<Point>& points, const Store& store) {
  for (Point& point : points) {
    if (point.mapped_as) {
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

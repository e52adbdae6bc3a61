

#include "arch/load.hpp"
#include "arch/planning/plan.hpp"
#include "base/registry.hpp"
#include "cli/common_arguments.hpp"
#include "mappers/mapping_file.hpp"
#include "report/terminal.hpp"

namespace spikeloom::cli {
namespace {

class Map : public Command {
 public:
  void declare(Arguments& arguments) override {
    chip_.declare(arguments);
    arguments.required("WORKLOAD", workload_, "A YAML file, or the name of a shipped workload");
    arguments.option("--mapper", "NAME", mapper_,
                     "How to place the network; the chip's own choice if unset");
    arguments.option("-o,--out", "FILE", file_, "Write the mapping here, not to standard output");
    arguments.flag("--force", force_, "Replace that file");
    arguments.example("spikeloom map seneca lenet -o lenet-mapping.yaml");
  }

  std::string run() const override {
    const Chip chip = load_chip(chip_.chip, chip_.assignments);
    const Workload workload = load_workload(workload_, chip_.assignments);
    const Plan plan(chip, workload, {.mapper = mapper_, .seed = chip_.seed()});
    plan.routing_entries();
    std::string text = write_mapping(plan.problem(), plan.mapping());
    if (file_.empty()) {
      return text;
    }
    write_output_file(file_, std::move(text), force_);
    const bool is_by_mapper = Registry<Mapper>::entries().contains(plan.origin());
    const std::string credit = is_by_mapper ? " --mapped-by " + plan.origin() : "";
    return format_fit(plan.network(), plan.describe_cores()) +
           format_passes(plan.network(), plan.mapping()) + "Run it with --mapping " + file_ +
           credit + "\n";
  }

 private:
  ChipArguments chip_;
  std::string workload_;
  std::string mapper_;
  std::string file_;
  bool force_ = false;
};

const Registration<Command, Map> map_registration(
    "map", "Place a workload on a chip, and write the mapping as YAML");

}  // namespace
}  // namespace spikeloom::cli

#include <fmt/core.h>

#include "arch/costs/violations.hpp"
#include "arch/load.hpp"
#include "arch/planning/plan.hpp"
#include "base/registry.hpp"
#include "base/text.hpp"
#include "cli/common_arguments.hpp"
#include "report/html/run_report.hpp"
#include "report/terminal.hpp"
#include "report/yaml.hpp"

namespace spikeloom::cli {
namespace {

std::string describe_validity(const Chip& chip, const Network& network = {},
                              const Mapping& mapping = {}) {
  const double area_m2 = chip.area_m2(network, mapping);
  std::string text = fmt::format("The chip is valid: {} x {} cores{}.\n", chip.topology.width(),
                                 chip.topology.height(),
                                 area_m2 > 0 ? " on " + format_quantity(area_m2, Dimension::area)
                                             : ", sized to what they will hold");
  if (chip.voltage_v) {
    text +=
        fmt::format("Its supply is {}.\n", format_quantity(*chip.voltage_v, Dimension::voltage));
  }
  for (const std::string& violation :
       design_violations(chip, chip.contents(network, mapping), area_m2)) {
    text += fmt::format("Not feasible: {}\n", violation);
  }
  return text;
}

class Check : public Command {
 public:
  void declare(Arguments& arguments) override {
    chip_.declare(arguments);
    arguments.optional("WORKLOAD", workload_, "A workload to fit on the chip");
    mapping_.declare(arguments);
    arguments.option("--out", "DIR", folder_,
                     "Draw the coupling matrix and the mapping in report.html here");
    arguments.flag("--force", force_, "Replace an earlier one");
    arguments.example("spikeloom check seneca lenet --set chip.mesh.width=2");
  }

  std::string run() const override {
    mapping_.check();
    const Chip chip = load_chip(chip_.chip, chip_.assignments);
    log_warnings(chip.warnings);
    if (workload_.empty()) {
      chip_.reject_workload_settings();
      if (!folder_.empty()) {
        throw InputError({"--out"}, "there is no workload to draw", "Name one.");
      }
      return to_yaml(Value::Map{{"chip", chip.settings}}) + "\n" + describe_validity(chip);
    }
    const Workload workload = load_workload(workload_, chip_.assignments);
    const Plan plan(chip, workload,
                    {.mapper = mapping_.mapper, .file = mapping_.file, .seed = chip_.seed()});
    if (!folder_.empty()) {
      OutputFolder(folder_, {"report.html"}, force_)
          .write({{"report.html", make_plan_report(chip, workload, plan)}});
    }
    return to_yaml(Value::Map{{"chip", chip.settings}, {"workload", workload.settings}}) + "\n" +
           describe_validity(chip, plan.network(), plan.mapping()) +
           format_fit(plan.network(), plan.describe_cores()) +
           format_passes(plan.network(), plan.mapping()) +
           fmt::format("The fullest routing table has {}.\n",
                       format_count(plan.routing_entries(), "entry", "entries"));
  }

 private:
  ChipArguments chip_;
  std::string workload_;
  MappingArguments mapping_;
  std::string folder_;
  bool force_ = false;
};

const Registration<Command, Check> check_registration(
    "check", "Validate a chip and a workload, and show the resolved settings and what fits");

}  // namespace
}  // namespace spikeloom::cli

#include <fmt/core.h>

#include "arch/load.hpp"
#include "arch/simulate.hpp"
#include "base/registry.hpp"
#include "cli/common_arguments.hpp"
#include "report/terminal.hpp"
#include "report/yaml.hpp"

namespace spikeloom::cli {
namespace {

class Check : public Command {
 public:
  void declare(Arguments& arguments) override {
    chip_.declare(arguments);
    arguments.optional("WORKLOAD", workload_, "A workload to fit on the chip");
    arguments.option("--mapper", "NAME", mapper_, "How to place the network on the cores");
    arguments.example("spikeloom check seneca lenet --set chip.mesh.width=2");
  }

  std::string run() const override {
    const Chip chip = load_chip(chip_.chip, chip_.assignments);
    const std::string verdict =
        fmt::format("The chip is valid: {} x {} cores on {}.\n", chip.topology.width(),
                    chip.topology.height(), format_quantity(chip.area_m2(), Dimension::area));
    if (workload_.empty()) {
      chip_.reject_workload_settings();
      return to_yaml(Value::Map{{"chip", chip.settings}}) + "\n" + verdict;
    }
    const Workload workload = load_workload(workload_, chip_.assignments);
    const Mapping mapping = map_workload(chip, workload, {.mapper = mapper_, .seed = chip_.seed()});
    return to_yaml(Value::Map{{"chip", chip.settings}, {"workload", workload.settings}}) + "\n" +
           verdict + format_fit(workload.network, describe_cores(chip, workload.network, mapping)) +
           fmt::format("The fullest routing table has {} entries.\n",
                       routing_entries_for(chip, workload.network, mapping));
  }

 private:
  ChipArguments chip_;
  std::string workload_;
  std::string mapper_;
};

const Registration<Command, Check> registration(
    "check", "Validate a chip and a workload, and show the resolved settings and what fits");

}  // namespace
}  // namespace spikeloom::cli

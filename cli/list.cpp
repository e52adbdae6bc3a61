#include "base/registry.hpp"
#include "cli/command.hpp"
#include "cores/kind/core_kind.hpp"
#include "importers/arrays/array.hpp"
#include "importers/model_format.hpp"
#include "mappers/mapping.hpp"
#include "network/plasticity/rule.hpp"
#include "report/table.hpp"
#include "workloads/workload.hpp"

namespace spikeloom::cli {
namespace {

std::string list_shipped(const std::string& title, DocumentKind kind) {
  TextRows rows;
  InputFiles files;
  for (const std::string& name : shipped_names(kind)) {
    rows.push_back({name, load_document(kind, name, {}, files).description});
  }
  return title + "\n" + align(rows, "<<") + "\n";
}

template <typename Interface>
std::string list_registered(const std::string& title) {
  TextRows rows;
  for (const auto& [name, entry] : Registry<Interface>::entries()) {
    rows.push_back({name, entry.summary});
  }
  return title + "\n" + align(rows, "<<") + "\n";
}

class List : public Command {
 public:
  void declare(Arguments& arguments) override { arguments.example("spikeloom list"); }

  std::string run() const override {
    return list_shipped("Chips", DocumentKind::chip) +
           list_shipped("Workloads", DocumentKind::workload) +
           list_shipped("Studies", DocumentKind::study) + list_registered<CoreKind>("Core kinds") +
           list_registered<WorkloadType>("Workload types") +
           list_registered<NeuronModel>("Neuron models") +
           list_registered<NamedRule>("Learning rules") + list_registered<Mapper>("Mappers") +
           list_registered<ModelFormat>("Model formats") +
           list_registered<ArrayFormat>("Array formats") + "'spikeloom describe NAME' says more.\n";
  }
};

const Registration<Command, List> list_registration(
    "list", "List the shipped chips and workloads, and everything else that has a name");

}  // namespace
}  // namespace spikeloom::cli

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "arch/description/chip.hpp"
#include "base/registry.hpp"
#include "cli/command.hpp"
#include "importers/arrays/array.hpp"
#include "importers/model_format.hpp"
#include "network/plasticity/rule.hpp"
#include "network/programs/program.hpp"
#include "report/table.hpp"
#include "workloads/workload.hpp"

namespace spikeloom::cli {
namespace {

std::string format_settings(const std::vector<SettingHelp>& settings) {
  std::string text;
  for (const auto& [key, fallback, accepts, help] : settings) {
    text += fmt::format("  {}{}{}\n      {} [{}]\n", key, fallback.empty() ? "" : " = ", fallback,
                        help, accepts);
  }
  return text;
}

template <typename Configurable>
std::string settings_of(Configurable& thing, const char* prefix) {
  Schema schema(prefix);
  thing.declare(schema);
  return format_settings(schema.help());
}

std::string details_of(CoreKind& kind) {
  return settings_of(kind, "chip.core.");
}

std::string details_of(WorkloadType& type) {
  Schema common("workload.");
  declare_common_workload_keys(common);
  return settings_of(type, "workload.") + format_settings(common.help());
}

std::string details_of(NeuronModel& model) {
  if (model.traits().program) {
    return "\n" + model.traits().program->text;
  }
  TextRows rows;
  for (const NeuronParameter& parameter : model.traits().parameters) {
    rows.push_back({fmt::format("{} = {}", parameter.name, parameter.fallback), parameter.help});
  }
  return align(rows, "<<");
}

std::string details_of(NamedRule& named) {
  return "\n" + named.rule()->text;
}

/// The other things with a name have no settings.
std::string details_of(auto& /*thing*/) {
  return "";
}

/// Gathers everything of one name: "seneca" is both a chip and a kind of core.
class Search {
 public:
  explicit Search(std::string name) : name_(std::move(name)) {}

  void in_shipped(DocumentKind kind, const char* category) {
    InputFiles files;
    for (const std::string& shipped : shipped_names(kind)) {
      if (matches(shipped)) {
        const Document document = load_document(kind, shipped, {}, files);
        const std::string& path = document.settings.where.file;
        found_.push_back(
            fmt::format("{} {}, in {}:\n\n{}", category, shipped, path, files.read_text({path})));
        if (kind == DocumentKind::chip) {
          found_.push_back("The keys of any chip, with their defaults\n" +
                           format_settings(chip_settings_help()));
        }
      }
    }
  }

  template <typename Interface>
  void in_registry() {
    for (const auto& [name, entry] : Registry<Interface>::entries()) {
      if (matches(name)) {
        // As a comment, the heading can stay when a program is saved as a file.
        const char* mark =
            std::is_same_v<Interface, NeuronModel> || std::is_same_v<Interface, NamedRule> ? "# "
                                                                                           : "";
        found_.push_back(fmt::format("{}The {} {}: {}\n{}", mark, Interface::category, name,
                                     entry.summary, details_of(*entry.make())));
      }
    }
  }

  std::string result() const {
    if (found_.empty()) {
      throw InputError({}, "nothing is called " + quote(name_),
                       suggest(name_, {known_.begin(), known_.end()}));
    }
    return join(found_, "\n");
  }

 private:
  bool matches(const std::string& name) {
    known_.insert(name);
    return name == name_;
  }

  std::string name_;
  std::set<std::string> known_;
  std::vector<std::string> found_;
};

class Describe : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required("NAME", name_, "Anything that 'spikeloom list' shows");
    arguments.example("spikeloom describe seneca");
  }

  std::string run() const override {
    Search search(name_);
    search.in_shipped(DocumentKind::chip, "The chip");
    search.in_shipped(DocumentKind::workload, "The workload");
    search.in_shipped(DocumentKind::study, "The study");
    search.in_registry<CoreKind>();
    search.in_registry<WorkloadType>();
    search.in_registry<NeuronModel>();
    search.in_registry<NamedRule>();
    search.in_registry<Mapper>();
    search.in_registry<ModelFormat>();
    search.in_registry<ArrayFormat>();
    return search.result();
  }

 private:
  std::string name_;
};

const Registration<Command, Describe> describe_registration(
    "describe", "Show the settings of a chip, workload, core kind, neuron model or learning rule");

}  // namespace
}  // namespace spikeloom::cli

#include <fmt/core.h>
#include <algorithm>

#include "arch/description/chip.hpp"
#include "base/registry.hpp"
#include "cli/command.hpp"
#include "cli/common_arguments.hpp"
#include "report/detail/support_page.hpp"
#include "report/json.hpp"
#include "report/reference.hpp"
#include "sweep/calibration/calibration.hpp"
#include "sweep/study.hpp"
#include "workloads/workload.hpp"

namespace spikeloom::cli {
namespace {

using Form = Declaration::Form;
using Keys = std::vector<Declaration>;

Keys operator+(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

template <typename Interface>
Keys keys_of(const std::string& name) {
  return declarations_of(
      [&name](Schema& schema) { Registry<Interface>::make(name)->declare(schema); });
}

Declaration selector(const char* key, const std::string& summary, std::vector<std::string> names) {
  return {{.key = key, .help = summary}, Form::choice, {}, std::move(names)};
}

Declaration extends() {
  return {{"extends", "", "name or file", "What it starts from"}, Form::scalar};
}

Keys document_keys() {
  return {
      {{"format_version", "1", "", "Of this file"}, Form::integer, {1, document_format_version}},
      {{"description", "", "text", "What it is for"}, Form::scalar},
      extends()};
}

/// A study declares its own folder.
Keys design_keys() {
  return document_keys() +
         Keys{{{"folder", "", "file", "What its paths are relative to; its own if unset"},
               Form::scalar}};
}

/// A calibration extends nothing.
Value calibration_schema() {
  Keys keys = document_keys() + calibration::calibration_declarations();
  std::erase_if(keys, [](const Declaration& declared) { return declared.key == "extends"; });
  return to_json_schema(keys);
}

Value chip_schema() {
  Value::List kinds;
  for (const auto& [name, entry] : Registry<CoreKind>::entries()) {
    kinds.push_back(to_json_schema(Keys{selector("kind", entry.summary, {name}), extends()} +
                                   keys_of<CoreKind>(name)));
  }
  Value schema = to_json_schema(design_keys() + chip_declarations(),
                                {{"core", Value::Map{{"$ref", "#/definitions/core"}}}});
  schema["definitions.core.anyOf"] = kinds;
  return schema;
}

Value workload_schema() {
  const Keys common = design_keys() + declarations_of(declare_common_workload_keys);
  Value::List types;
  for (const auto& [name, entry] : Registry<WorkloadType>::entries()) {
    const Keys own = keys_of<WorkloadType>(name);
    std::vector<std::string> names{name};
    // `model` stands for whichever type runs its file.
    if (name != "model" && std::ranges::count(own, "file", &Declaration::key) > 0) {
      names.emplace_back("model");
    }
    types.push_back(to_json_schema(Keys{selector("type", entry.summary, names)} + own + common));
  }
  return Value::Map{{"anyOf", types}};
}

template <typename Interface>
std::string sections_of(const char* heading) {
  std::string text;
  for (const auto& [name, entry] : Registry<Interface>::entries()) {
    text += fmt::format("\n## {} `{}`\n\n{}.\n\n{}", heading, name, entry.summary,
                        to_markdown(keys_of<Interface>(name)));
  }
  return text;
}

std::string parameters_page() {
  return fmt::format(
      "# Parameters\n\n`spikeloom reference parameters` writes this page from the declarations in "
      "the code.\n"
      "\n## Any file\n\n{}\n## Chips\n\n{}{}\n## Any workload\n\n{}{}\n## Studies\n\n{}"
      "\n## Calibrations\n\n{}",
      to_markdown(design_keys()), to_markdown(chip_declarations()),
      sections_of<CoreKind>("Core kind"),
      to_markdown(declarations_of(declare_common_workload_keys)),
      sections_of<WorkloadType>("Workload type"), to_markdown(sweep::study_declarations()),
      to_markdown(calibration::calibration_declarations()));
}

class Reference : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required("WHAT", what_,
                       "chip, workload, study or calibration for a JSON Schema, or parameters or "
                       "support for Markdown");
    arguments.example("spikeloom reference chip > chip.schema.json");
  }

  std::string run() const override {
    const std::vector<std::string> names{"chip",        "workload",   "study",
                                         "calibration", "parameters", "support"};
    const std::string& what = names[read_choice(option_value(what_), "WHAT", names)];
    if (what == "parameters") {
      return parameters_page();
    }
    if (what == "support") {
      return support_page();
    }
    Value schema = what == "chip"          ? chip_schema()
                   : what == "calibration" ? calibration_schema()
                   : what == "workload"
                       ? workload_schema()
                       : to_json_schema(document_keys() + sweep::study_declarations());
    schema["$schema"] = "http://json-schema.org/draft-07/schema#";
    schema["title"] = "A Spikeloom " + what;
    return to_json(schema);
  }

 private:
  std::string what_;
};

const Registration<Command, Reference> reference_registration(
    "reference",
    "Print a JSON Schema for editors, or the tables of all settings and of what runs where");

}  // namespace
}  // namespace spikeloom::cli

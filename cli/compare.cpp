#include <fmt/core.h>
#include <filesystem>
#include "base/input_files.hpp"
#include "base/output_files.hpp"
#include "base/registry.hpp"
#include "base/units.hpp"
#include "cli/command.hpp"
#include "report/html/page.hpp"
#include "report/json.hpp"
#include "report/summary.hpp"
#include "report/table.hpp"

namespace spikeloom::cli {

namespace {

std::map<std::string, Value> read_summary(const std::string& name) {
  const std::string path = std::filesystem::is_directory(name) ? name + "/summary.json" : name;
  const std::optional<Value> summary = from_json(InputFiles().read_text({path}));
  const Value* version = summary ? summary->find("format_version") : nullptr;
  if (!summary || version == nullptr || summary->find("spike_digest") == nullptr ||
      to_json(*version) != to_json(results_format_version)) {
    throw InputError(
        {path}, "this is not the summary of a run, in a format version that this Spikeloom reads",
        "Name a folder that 'spikeloom run --out' wrote, or its summary.json.");
  }
  const Value::Map flat = summary->flattened();
  return {flat.begin(), flat.end()};
}

std::string show(const std::string& key, const Value& value) {
  constexpr std::size_t longest = 60;
  const std::string unit = key.substr(0, key.find('.'));
  for (const auto& [suffix, dimension] :
       {std::pair{"_j", Dimension::energy}, {"_s", Dimension::time}, {"_m2", Dimension::area}}) {
    if (const std::optional<double> number = number_in(value); number && unit.ends_with(suffix)) {
      return format_quantity(*number, dimension);
    }
  }
  if (const auto* real = std::get_if<double>(&value.content())) {
    return fmt::format("{:.6g}", *real);
  }
  const auto* text = std::get_if<std::string>(&value.content());
  const std::string whole = text != nullptr ? *text : to_script_json(value);
  if (whole.size() > longest) {
    return fmt::format("{:.{}}...", whole, longest);
  }
  return whole == "null" ? "-" : whole;
}

class Compare : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required("FIRST", first_, "A folder of results, or a summary");
    arguments.required("SECOND", second_, "Another");
    arguments.option("--out", "DIR", folder_, "Write the comparison as report.html here");
    arguments.flag("--force", force_, "Replace an earlier one");
    arguments.example("spikeloom compare results/8-npes results/16-npes");
  }

  std::string run() const override {
    std::map<std::string, Value> first = read_summary(first_);
    std::map<std::string, Value> second = read_summary(second_);
    for (const auto& [key, value] : second) {
      first.try_emplace(key);
    }
    TextRows settings{{"setting", first_, second_}};
    TextRows figures{{"figure", first_, second_, "second / first"}};
    for (const auto& [key, value] : first) {
      const Value& other = second[key];
      const std::optional<double> before = number_in(value);
      const std::optional<double> after = number_in(other);
      if (key.starts_with("provenance.") && !key.starts_with("provenance.input_sha256") &&
          to_json(value) != to_json(other)) {
        settings.push_back({key.substr(key.find('.') + 1), show("", value), show("", other)});
      } else if (is_figure(key) &&
                 (before.value_or(0) != 0 || after.value_or(0) != 0 || key == "spike_digest")) {
        figures.push_back(
            {key, show(key, value), show(key, other),
             before && after && *before != 0 ? fmt::format("{:.3g}", *after / *before) : ""});
      }
    }
    if (!folder_.empty()) {
      const Value data =
          Value::Map{{"kind", "compare"}, {"settings", settings}, {"figures", figures}};
      OutputFolder(folder_, {"report.html"}, force_)
          .write({{"report.html", make_page(first_ + " against " + second_, data)}});
    }
    return (settings.size() > 1 ? align(settings, "<<<") : "The settings are the same.\n") + "\n" +
           align(figures, "<>>>");
  }

 private:
  static bool is_figure(const std::string& key) {
    return !key.starts_with("provenance.") && !key.starts_with("host.") &&
           !key.starts_with("ideal.") && key != "format_version";
  }

  std::string first_;
  std::string second_;
  std::string folder_;
  bool force_ = false;
};

const Registration<Command, Compare> compare_registration(
    "compare", "Show two runs side by side, with what differs in their settings");

}  // namespace

}  // namespace spikeloom::cli

#include <fmt/core.h>
#include <algorithm>
#include <filesystem>
#include <tuple>
#include "base/input_files.hpp"
#include "base/output_files.hpp"
#include "base/registry.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "report/figures.hpp"
#include "report/html/page.hpp"
#include "report/json.hpp"
#include "report/summary.hpp"
#include "report/table.hpp"

namespace spikeloom::cli {

namespace {

/// By dotted keys.
using Summary = std::map<std::string, Value>;

Summary read_summary(const std::string& name) {
  const std::string path = std::filesystem::is_directory(name) ? name + "/summary.json" : name;
  const std::optional<Value> summary = from_json(InputFiles().read_text({path}));
  if (!summary || !has_format_version(*summary, results_format_version) ||
      summary->find("spike_digest") == nullptr) {
    throw InputError(
        {path}, "this is not the summary of a run, in a format version that this Spikeloom reads",
        "Name a folder that 'spikeloom run --out' wrote, or its summary.json.");
  }
  const Value::Map flat = summary->flattened();
  return {flat.begin(), flat.end()};
}

bool is_relative(const Summary& summary) {
  const auto flag = summary.find("energy_is_relative");
  return flag != summary.end() && to_json(flag->second) == to_json(true);
}

std::vector<std::string> omissions_of(const Summary& summary) {
  const auto found = summary.find("not_modelled");
  return found == summary.end() ? std::vector<std::string>{} : texts_in(found->second);
}

std::string text_at(const Summary& summary, const std::string& key) {
  const auto found = summary.find(key);
  const auto* text =
      found == summary.end() ? nullptr : std::get_if<std::string>(&found->second.content());
  return text != nullptr ? *text : "";
}

/// The first row has the headings.
void put_totals_first(TextRows& figures) {
  const std::vector<std::string> totals{"energy_j", "latency_s",    "duration_s", "energy_delay_js",
                                        "area_m2",  "mean_power_w", "feasible"};
  std::ranges::stable_sort(std::span(figures).subspan(1), {},
                           [&](const std::vector<std::string>& row) {
                             return std::ranges::find(totals, row.front()) - totals.begin();
                           });
}

class Compare : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required("FIRST", first_, "A folder of results, or a summary");
    arguments.required("SECOND", second_, "Another");
    arguments.option("--out", "DIR", folder_, "Write the comparison as report.html here");
    arguments.flag("--force", force_, "Replace an earlier one");
    arguments.flag("--json", prints_json_, "Print the two tables as JSON, and nothing else");
    arguments.example("spikeloom compare results/8-npes results/16-npes");
  }

  std::string run() const override {
    Summary first = read_summary(first_);
    Summary second = read_summary(second_);
    for (const auto& [key, value] : second) {
      first.try_emplace(key);
    }
    TextRows settings{{"setting", first_, second_}};
    TextRows figures{{"figure", first_, second_, "second / first"}};
    for (const auto& [key, value] : first) {
      const Value& other = second[key];
      if (is_setting(key) && to_json(value) != to_json(other)) {
        settings.push_back(
            {key.substr(key.find('.') + 1), format_plain(value), format_plain(other)});
      } else if (is_figure(key) && is_worth_a_row(key, value, other)) {
        const bool has_ratio = !holds_energy(key) || is_relative(first) == is_relative(second);
        figures.push_back({key, format_figure(key, value, is_relative(first)),
                           format_figure(key, other, is_relative(second)),
                           has_ratio ? ratio_text(value, other) : ""});
      }
    }
    put_totals_first(figures);
    const std::vector<std::string> notes = list_caveats(first, second);
    const Value data = Value::Map{
        {"kind", "compare"}, {"settings", settings}, {"figures", figures}, {"notes", notes}};
    if (!folder_.empty()) {
      OutputFolder(folder_, {"report.html"}, force_)
          .write({{"report.html", make_page(first_ + " against " + second_, data)}});
    }
    if (prints_json_) {
      return to_json(data);
    }
    return (settings.size() > 1 ? align(settings, "<<<") : "The settings are the same.\n") + "\n" +
           align(figures, "<>>>") + (notes.empty() ? "" : "\n" + join(notes, "\n") + "\n");
  }

 private:
  /// Why the two runs' figures may not be comparable.
  std::vector<std::string> list_caveats(const Summary& first, const Summary& second) const {
    std::vector<std::string> notes;
    if (is_relative(first) != is_relative(second)) {
      notes.emplace_back(
          "One run's energies are relative units and not joules, so they have no ratio to the "
          "other's.");
    }
    for (const auto& [name, own, other] :
         {std::tie(first_, first, second), std::tie(second_, second, first)}) {
      if (text_at(own, "standing.evidence") != text_at(other, "standing.evidence") &&
          !text_at(own, "standing.text").empty()) {
        notes.push_back(fmt::format("The standing of {}: {}", name, text_at(own, "standing.text")));
      }
      std::vector<std::string> left_out = omissions_of(own);
      std::erase_if(left_out, [also = omissions_of(other)](const std::string& phrase) {
        return std::ranges::count(also, phrase) > 0;
      });
      if (!left_out.empty()) {
        notes.push_back(
            fmt::format("The figures of {} leave out: {}.", name, join(left_out, "; ")));
      }
    }
    return notes;
  }

  static bool is_worth_a_row(const std::string& key, const Value& first, const Value& second) {
    return number_in(first).value_or(0) != 0 || number_in(second).value_or(0) != 0 ||
           key == "spike_digest" || key == "feasible";
  }

  static std::string ratio_text(const Value& first, const Value& second) {
    const std::optional<double> before = number_in(first);
    const std::optional<double> after = number_in(second);
    return before && after && *before != 0 ? fmt::format("{:.3g}", *after / *before) : "";
  }

  static bool is_setting(const std::string& key) {
    return key.starts_with("provenance.") && !key.starts_with("provenance.input_sha256") &&
           !key.starts_with("provenance.chip.standing.");
  }

  static bool is_figure(const std::string& key) {
    return !key.starts_with("provenance.") && !key.starts_with("host.") &&
           !key.starts_with("ideal.") && key != "format_version";
  }

  std::string first_;
  std::string second_;
  std::string folder_;
  bool force_ = false;
  bool prints_json_ = false;
};

const Registration<Command, Compare> compare_registration(
    "compare", "Show two runs side by side, with what differs in their settings");

}  // namespace

}  // namespace spikeloom::cli

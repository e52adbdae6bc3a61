#include "cli/study_command.hpp"

#include <fmt/core.h>
#include <filesystem>
#include "arch/ranks/agreement.hpp"
#include "base/log.hpp"
#include "base/output_files.hpp"
#include "base/settings/scalar.hpp"
#include "base/text.hpp"
#include "base/threads.hpp"
#include "cli/common_arguments.hpp"
#include "cli/launcher.hpp"
#include "report/html/page.hpp"
#include "report/json.hpp"
#include "sweep/columns.hpp"
#include "sweep/detail/front_text.hpp"
#include "sweep/runner.hpp"
#include "sweep/shared_mappings.hpp"
#include "sweep/table.hpp"

namespace spikeloom::cli {
namespace {

/// A search that has had nothing but refusals has learnt nothing, so that is an error.
void report_failures(const sweep::Study& study, const sweep::Table& table) {
  std::optional<std::size_t> example;
  std::size_t refused = 0;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    refused += table.text(row, "status") == "refused" ? 1 : 0;
    if (!example && !table.text(row, "error").empty()) {
      example = row;
    }
  }
  const std::string cause =
      example ? fmt::format("Point {}: {}", *example, table.text(*example, "error")) : "";
  if (study.is_searched && refused == table.rows.size()) {
    throw InputError({study.name}, "every point that the search has tried was refused", cause);
  }
  log::warning(fmt::format(
      "There is no result for {} of {} points. The columns 'status' and "
      "'error' say why.{}{}",
      with_commas(table.failures), with_commas(table.rows.size()), example ? " " : "", cause));
}

}  // namespace

void StudyCommand::declare_common(Arguments& arguments) {
  arguments.required("STUDY", study_, "A YAML file, or the name of a shipped study");
  arguments.option("--out", "DIR", folder_, "For the results. The same command resumes in it");
  arguments.option("--jobs", "N", jobs_,
                   "Points at a time; if unset, one for each processor or MPI rank");
  arguments.flag("--force", force_, "Replace the tables of another study");
  arguments.flag("--list", lists_, "Run nothing, but print the pending points as JSON");
  arguments.flag("--collect", collects_, "Run nothing, but write the tables from what is there");
  arguments.flag("--watch", watches_, "As points finish, print the table so far as a line of JSON");
}

std::string StudyCommand::folder() const {
  if (folder_.empty()) {
    throw InputError({}, "a study's results need a folder", "Add --out DIR.");
  }
  return std::filesystem::absolute(folder_);
}

bool StudyCommand::is_first_rank() {
  const Ranks* ranks = launched_ranks();
  return ranks == nullptr || ranks->rank() == 0;
}

std::size_t StudyCommand::jobs() const {
  const std::size_t usual = launched_ranks() != nullptr ? 1 : available_threads();
  return jobs_.empty() ? usual : read_integer(option_value(jobs_), "--jobs", {1, 4096});
}

void StudyCommand::begin(const sweep::Study& study, sweep::Store& store) const {
  jobs();  // So that a wrong number leaves no folder behind.
  if (watches_ && (lists_ || collects_ || launched_ranks() != nullptr)) {
    throw InputError({"--watch"}, "it goes neither with --list or --collect nor with several ranks",
                     "Leave it out.");
  }
  if (Ranks* const ranks = launched_ranks()) {
    check_ranks_agree(*ranks, {{"the command", fmt::format("study {} {}", lists_, collects_)}});
  }
  if (!collects_) {
    sweep::check_columns(study, store);
  }
  if (is_first_rank()) {
    store.claim(study, force_);
  }
}

void StudyCommand::run_all(const std::vector<const sweep::Point*>& pending,
                           const sweep::Study& study, const sweep::Store& store) const {
  if (is_first_rank()) {
    sweep::write_shared_mappings(pending);
  }
  Ranks* const ranks = launched_ranks();
  if (ranks == nullptr) {
    run_points_and_tell(pending, study, store, jobs(), [&] { print_if_watched(study, store); });
    return;
  }
  std::vector<const sweep::Point*> own;
  for (std::size_t i = ranks->rank(); i < pending.size(); i += ranks->size()) {
    own.push_back(pending[i]);
  }
  std::string keys;
  for (const sweep::Point* point : pending) {
    keys += point->key;
  }
  // All ranks must have listed the same points before any runs, and be done before any goes on.
  check_ranks_agree(*ranks, {{"the points to run", keys}});
  run_points(own, study, store, jobs());
  check_ranks_agree(*ranks, {});
}

void StudyCommand::print_if_watched(const sweep::Study& study, const sweep::Store& store) const {
  if (!watches_ || !watch_output_.is_due()) {
    return;
  }
  try {
    watch_output_.print([&] { return make_table(study, store).describe(study); });
  } catch (const InputError& error) {
    log::detail(error.what());  // A later point may yet have the column that is missing.
  }
}

std::string StudyCommand::list(const sweep::Study& study,
                               const std::vector<const sweep::Point*>& pending) {
  sweep::write_shared_mappings(pending);
  Value::List points;
  for (const sweep::Point* point : pending) {
    points.emplace_back(Value::Map{{"arguments", point->arguments()},
                                   {"summary", sweep::Store::summary_file(*point)},
                                   {"failure", sweep::Store::failure_file(*point)}});
  }
  return to_json(Value::Map{{"folder", study.folder},
                            {"timeout_s", study.timeout_s ? *study.timeout_s : Value()},
                            {"points", points}});
}

std::string StudyCommand::collect(const sweep::Study& study, const sweep::Store& store) const {
  const sweep::Table table = make_table(study, store);
  OutputFolder(store.folder(), {}, true)
      .write({{"report.html", make_page(study.name, table.describe(study))},
              {"pareto.csv", table.csv(true)},
              {"results.csv", table.csv(false)}});
  if (table.failures > 0) {
    report_failures(study, table);
  }
  log_warnings(table.warnings);
  if (watches_) {
    return "";
  }
  const std::string fronts =
      table.front_count > 1 ? fmt::format("{} Pareto fronts", table.front_count) : "Pareto front";
  const std::filesystem::path out = folder_;
  const std::string front = sweep::format_front(study, table, out / "pareto.csv");
  return fmt::format("{}: {} of {} points done, {} on the {} of {}.\nThe table is {}.\n{}{}",
                     study.name, with_commas(table.rows.size() - table.failures),
                     with_commas(table.rows.size()), table.front.size(), fronts,
                     join(table.objectives, ", "), (out / "results.csv").string(),
                     front.empty() ? "" : "\n", front);
}

}  // namespace spikeloom::cli

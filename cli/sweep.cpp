#include <fmt/core.h>
#include <filesystem>
#include <thread>
#include "base/log.hpp"
#include "base/output_files.hpp"
#include "base/registry.hpp"
#include "base/settings/scalar.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/common_arguments.hpp"
#include "cli/launcher.hpp"
#include "report/html/page.hpp"
#include "report/json.hpp"
#include "sweep/columns.hpp"
#include "sweep/runner.hpp"
#include "sweep/table.hpp"

namespace spikeloom::cli {

namespace {

class Sweep : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required("STUDY", study_, "A YAML file, or the name of a shipped study");
    arguments.option("--out", "DIR", folder_, "For the results. The same command resumes in it");
    arguments.option("--jobs", "N", jobs_,
                     "Points at a time; if unset, one for each processor or MPI rank");
    arguments.flag("--force", force_, "Replace the tables of another study");
    arguments.flag("--list", lists_, "Run nothing, but print the pending points as JSON");
    arguments.flag("--collect", collects_, "Run nothing, but write the tables from what is there");
    arguments.example("spikeloom sweep npes --out results/npes --jobs 2");
  }

  std::string run() const override {
    if (folder_.empty()) {
      throw InputError({}, "a sweep needs a folder", "Add --out DIR.");
    }
    Ranks* const ranks = launched_ranks();
    const bool is_first = ranks == nullptr || ranks->rank() == 0;
    const std::size_t usual_jobs =
        ranks != nullptr ? 1 : std::max(std::thread::hardware_concurrency(), 1U);
    const std::size_t jobs =
        jobs_.empty() ? usual_jobs : read_integer(option_value(jobs_), "--jobs", {1, 4096});
    sweep::Store store(std::filesystem::absolute(folder_));
    const sweep::Study study = sweep::load_study(study_);
    if (!collects_) {
      sweep::check_columns(study, store);
    }
    if (is_first) {
      store.claim(study, force_);
    }
    std::vector<const sweep::Point*> pending = sweep::list_pending(study, store);
    if (lists_) {
      return list(study, pending);
    }
    if (!collects_ && is_first) {
      log::info(fmt::format("{} of {} points are to run", with_commas(pending.size()),
                            with_commas(study.points.size())));
    }
    if (!collects_) {
      ranks != nullptr ? run_share(*ranks, pending, study, store, jobs)
                       : run_points(pending, study, store, jobs);
    }
    return is_first ? collect(study, store) : "";
  }

 private:
  /// All ranks must have listed the same pending points before any runs, and be done before the
  /// tables are made.
  static void run_share(Ranks& ranks, const std::vector<const sweep::Point*>& pending,
                        const sweep::Study& study, const sweep::Store& store, std::size_t jobs) {
    std::vector<const sweep::Point*> own;
    for (std::size_t i = ranks.rank(); i < pending.size(); i += ranks.size()) {
      own.push_back(pending[i]);
    }
    ranks.exchange(std::vector<std::string>(ranks.size()));
    run_points(own, study, store, jobs);
    ranks.exchange(std::vector<std::string>(ranks.size()));
  }

  static std::string list(const sweep::Study& study,
                          const std::vector<const sweep::Point*>& pending) {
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

  std::string collect(const sweep::Study& study, const sweep::Store& store) const {
    const sweep::Table table = make_table(study, store);
    OutputFolder(store.folder(), {}, true)
        .write({{"report.html", make_page(study.name, table.describe(study))},
                {"pareto.csv", table.csv(true)},
                {"results.csv", table.csv(false)}});
    if (table.failures > 0) {
      log::warning(
          fmt::format("{} points have no result. The columns 'status' and 'error' say why.",
                      with_commas(table.failures)));
    }
    log_warnings(table.warnings);
    const std::string fronts =
        table.front_count > 1 ? fmt::format("{} Pareto fronts", table.front_count) : "Pareto front";
    return fmt::format("{}: {} of {} points done, {} on the {} of {}.\nThe table is {}.\n",
                       study.name, with_commas(table.rows.size() - table.failures),
                       with_commas(table.rows.size()), table.front.size(), fronts,
                       join(table.objectives, ", "),
                       (std::filesystem::path(folder_) / "results.csv").string());
  }

  std::string study_;
  std::string folder_;
  std::string jobs_;
  bool force_ = false;
  bool lists_ = false;
  bool collects_ = false;
};

const Registration<Command, Sweep> sweep_registration(
    "sweep", "Run all the points of a study, in parallel, and tabulate them");

}  // namespace

}  // namespace spikeloom::cli

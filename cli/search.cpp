#include "sweep/search/search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/log.hpp"
#include "base/registry.hpp"
#include "base/settings/scalar.hpp"
#include "base/text.hpp"
#include "cli/common_arguments.hpp"
#include "cli/study_command.hpp"
#include "sweep/runner.hpp"

namespace spikeloom::cli {
namespace {

class SearchCommand : public StudyCommand {
 public:
  void declare(Arguments& arguments) override {
    declare_common(arguments);
    arguments.option("--budget", "N", budget_,
                     "The most points to try, resumed and refused ones included");
    arguments.option("--seed", "N", seed_, "For its choices; the study's sample_seed if unset");
    arguments.option(
        "--batch", "N", batch_,
        "The fewest points to choose at a time, which --jobs cannot exceed; 2 if unset");
    arguments.example("spikeloom search pilotnet-25fps --out results/pilotnet --budget 200");
  }

  std::string run() const override {
    sweep::Store store(folder());
    const sweep::OpenStudy open = sweep::open_study(study_name());
    sweep::Search search(open, store, read_settings(open.grid));
    std::vector<const sweep::Point*> batch = search.next_batch();
    begin(search.study(), store);
    for (; !batch.empty(); batch = search.next_batch()) {
      const std::vector<const sweep::Point*> pending = list_pending(batch, store);
      if (lists() && !pending.empty()) {
        return list(search.study(), pending);
      }
      if (collects() && !pending.empty()) {
        break;
      }
      report_progress(search.study(), pending.size(), open.grid);
      run_all(pending, search.study(), store);
    }
    if (lists()) {
      return list(search.study(), {});
    }
    return is_first_rank() ? collect(search.study(), store) : "";
  }

 private:
  sweep::SearchSettings read_settings(const sweep::Grid& grid) const {
    if (budget_.empty()) {
      throw InputError({}, "a search needs a budget", "Add --budget N, the points to simulate.");
    }
    if (grid.samples > 0) {
      log::warning("A search chooses from the whole grid, so the study's 'samples' has no effect.");
    }
    sweep::SearchSettings settings{.seed = grid.sample_seed};
    settings.budget = read_integer(option_value(budget_), "--budget", {1, 100'000});
    if (!seed_.empty()) {
      settings.seed = read_integer(option_value(seed_), "--seed",
                                   {0, std::numeric_limits<std::int64_t>::max()});
    }
    if (!batch_.empty()) {
      settings.least_batch = read_integer(option_value(batch_), "--batch", {1, 4096});
    }
    return settings;
  }

  /// A run of its own tries failed points again. Another scheduler would be given them for ever.
  std::vector<const sweep::Point*> list_pending(const std::vector<const sweep::Point*>& batch,
                                                const sweep::Store& store) const {
    std::vector<const sweep::Point*> pending = sweep::list_pending_among(batch, store);
    std::erase_if(pending, [&](const sweep::Point* point) {
      return (lists() || collects()) && store.outcome(*point).status != "missing";
    });
    return pending;
  }

  static void report_progress(const sweep::Study& study, std::size_t pending,
                              const sweep::Grid& grid) {
    if (pending > 0 && is_first_rank()) {
      const std::string size = grid.size() < 1e15 ? with_commas(std::llround(grid.size()))
                                                  : fmt::format("{:.3g}", grid.size());
      log::info(fmt::format("{} of the grid's {} points are chosen, and {} of them to run",
                            with_commas(study.points.size()), size, with_commas(pending)));
    }
  }

  std::string budget_;
  std::string seed_;
  std::string batch_;
};

const Registration<Command, SearchCommand> search_registration(
    "search", "Find a study's front by running only some of its points");

}  // namespace
}  // namespace spikeloom::cli

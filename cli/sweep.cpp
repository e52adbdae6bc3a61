#include <fmt/core.h>

#include "base/log.hpp"
#include "base/registry.hpp"
#include "base/text.hpp"
#include "cli/study_command.hpp"
#include "sweep/runner.hpp"
#include "sweep/shared_mappings.hpp"

namespace spikeloom::cli {

namespace {

class Sweep : public StudyCommand {
 public:
  void declare(Arguments& arguments) override {
    declare_common(arguments);
    arguments.example("spikeloom sweep npes --out results/npes --jobs 2");
  }

  std::string run() const override {
    sweep::Store store(folder());
    sweep::Study study = sweep::load_study(study_name());
    sweep::name_shared_mappings(study.points, store);
    begin(study, store);
    const std::vector<const sweep::Point*> pending = sweep::list_pending(study, store);
    if (lists()) {
      return list(study, pending);
    }
    if (!collects() && is_first_rank()) {
      log::info(fmt::format("{} of {} points are to run", with_commas(pending.size()),
                            with_commas(study.points.size())));
    }
    if (!collects()) {
      run_all(pending, study, store);
    }
    return is_first_rank() ? collect(study, store) : "";
  }
};

const Registration<Command, Sweep> sweep_registration(
    "sweep", "Run all the points of a study, in parallel, and tabulate them");

}  // namespace

}  // namespace spikeloom::cli

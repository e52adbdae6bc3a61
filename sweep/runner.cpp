#include "sweep/runner.hpp"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#include <csignal>
#include <cstring>
#include <map>
#include <set>
#include "arch/load.hpp"
#include "base/log.hpp"
#include "base/units.hpp"
#include "report/progress_display.hpp"
#include "sweep/detail/point_simulator.hpp"

namespace spikeloom::sweep {

namespace {

/// A point's exit status when it could not write its outcome.
constexpr int unrecorded = 3;

void limit_time(double seconds) {
  const auto microseconds = static_cast<std::int64_t>(seconds * 1e6);
  const itimerval timer{.it_value = {microseconds / 1'000'000, microseconds % 1'000'000}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

/// Points that one process runs in turn: one alone, or all with the same `simulation_key`.
using Batch = std::vector<const Point*>;

std::vector<Batch> in_batches(const std::vector<const Point*>& points) {
  std::vector<Batch> batches;
  std::map<std::string, std::size_t> places;
  for (const Point* point : points) {
    const std::string& key = point->simulation_key.empty() ? point->key : point->simulation_key;
    const auto [place, is_new] = places.try_emplace(key, batches.size());
    if (is_new) {
      batches.emplace_back();
    }
    batches[place->second].push_back(point);
  }
  return batches;
}

class Runner {
 public:
  Runner(const Study& study, const Store& store, std::size_t total)
      : study_(study), store_(store), total_(total) {}

  std::size_t running() const { return running_.size(); }

  /// Loading often takes longer than running, so points that follow each other inherit their
  /// workload.
  void share_workload(const Point& point, const Point* next) {
    if (point.workload_id() != workload_id_) {
      workload_id_ = point.workload_id();
      workload_.reset();
      ideal_runs_.clear();
      needs_ideal_run_.clear();
      if (next != nullptr && next->workload_id() == workload_id_) {
        try {
          workload_ = load_workload(point.workload, point.assignments);
        } catch (const InputError& /*refusal*/) {
          return;  // Each point will meet it, and record it.
        }
      }
    }
  }

  void start(const Batch& batch) {
    for (const Point* point : batch) {
      store_.forget_failure(*point);
    }
    share_ideal_run(batch.front()->options.seed);
    const pid_t child = fork();
    if (child < 0) {
      throw std::system_error(errno, std::generic_category(), "cannot start a point");
    }
    if (child == 0) {
      _exit(run_as_child(batch));
    }
    running_[child] = &batch;
  }

  void wait_for_one() {
    int status = 0;
    const auto ended = running_.extract(wait(&status));
    if (!ended) {
      return;
    }
    const Batch& batch = *ended.mapped();
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
      fail_the_rest(
          batch, "timeout",
          "it took longer than " + format_quantity(study_.timeout_s.value_or(0), Dimension::time));
    } else if (WIFSIGNALED(status)) {
      fail_the_rest(batch, "crashed",
                    fmt::format("it ended with signal {} ({})", WTERMSIG(status),
                                strsignal(WTERMSIG(status))));
    } else if (WEXITSTATUS(status) == unrecorded) {
      throw std::runtime_error(
          "the sweep has stopped. Make room, and run the same command to go on.");
    } else if (WEXITSTATUS(status) != 0) {
      fail_the_rest(batch, "crashed", fmt::format("it ended with status {}", WEXITSTATUS(status)));
    } else {
      note_ideal_run(*batch.front());
    }
    progress_(done_ += batch.size(), total_);
  }

 private:
  /// They would all need the simulation that has failed.
  void fail_the_rest(const Batch& batch, const std::string& status, const std::string& error) {
    for (const Point* point : batch) {
      if (store_.outcome(*point).status == "missing") {
        store_.record_failure(*point, status, error);
      }
    }
  }

  void note_ideal_run(const Point& finished) {
    if (workload_ && finished.workload_id() == workload_id_ &&
        !needs_ideal_run_.contains(finished.options.seed) &&
        store_.outcome(finished).summary.find("ideal.spike_digest") != nullptr) {
      needs_ideal_run_.insert(finished.options.seed);
    }
  }

  /// Only once a point has made it, so that it is known to be needed and to end well.
  void share_ideal_run(std::uint64_t seed) {
    if (workload_ && needs_ideal_run_.contains(seed) && !ideal_runs_.contains(seed)) {
      log::detail(fmt::format("later points share the ideal run of seed {}", seed));
      ideal_runs_[seed] = run_ideally(*workload_, seed);
    }
  }

  int run_as_child(const Batch& batch) const {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    log::set_level(log::Level::quiet);
    const auto ideal = ideal_runs_.find(batch.front()->options.seed);
    PointSimulator simulator(workload_ ? &*workload_ : nullptr,
                             ideal != ideal_runs_.end() ? &ideal->second : nullptr);
    for (const Point* point : batch) {
      limit_time(study_.timeout_s.value_or(0));
      const Outcome outcome = simulator.attempt(*point);
      limit_time(0);
      try {
        outcome.status == "ok" ? store_.record_summary(*point, outcome.summary)
                               : store_.record_failure(*point, outcome.status, outcome.error);
      } catch (const std::exception& error) {
        log::error(error.what());
        return unrecorded;
      }
    }
    return 0;
  }

  const Study& study_;
  const Store& store_;
  std::size_t total_;
  std::size_t done_ = 0;
  ProgressDisplay progress_;
  std::map<pid_t, const Batch*> running_;
  std::string workload_id_;
  std::optional<Workload> workload_;
  // Of that workload, by seed.
  std::set<std::uint64_t> needs_ideal_run_;
  std::map<std::uint64_t, IdealRun> ideal_runs_;
};

}  // namespace

std::vector<const Point*> list_pending(const Study& study, const Store& store) {
  std::vector<const Point*> all(study.points.size());
  std::ranges::transform(study.points, all.begin(), [](const Point& point) { return &point; });
  return list_pending_among(all, store);
}

std::vector<const Point*> list_pending_among(const std::vector<const Point*>& points,
                                             const Store& store) {
  std::vector<const Point*> pending;
  std::set<std::string> seen;
  for (const Point* point : points) {
    if (seen.insert(point->key).second && store.outcome(*point).status != "ok") {
      pending.push_back(point);
    }
  }
  std::ranges::stable_sort(pending, {}, &Point::workload_id);
  return pending;
}

void run_points(const std::vector<const Point*>& points, const Study& study, const Store& store,
                std::size_t jobs) {
  run_points_and_tell(points, study, store, jobs, [] {});
}

void run_points_and_tell(const std::vector<const Point*>& points, const Study& study,
                         const Store& store, std::size_t jobs,
                         const std::function<void()>& on_outcome) {
  Runner runner(study, store, points.size());
  const std::vector<Batch> batches = in_batches(points);
  if (batches.size() < points.size()) {
    log::detail(fmt::format("apart from their prices, {} points are {} different runs",
                            points.size(), batches.size()));
  }
  for (std::size_t i = 0; i < batches.size(); ++i) {
    runner.share_workload(*batches[i].front(),
                          i + 1 < batches.size() ? batches[i + 1].front() : nullptr);
    while (runner.running() >= jobs) {
      runner.wait_for_one();
      on_outcome();
    }
    runner.start(batches[i]);
  }
  while (runner.running() > 0) {
    runner.wait_for_one();
    on_outcome();
  }
}

}  // namespace spikeloom::sweep

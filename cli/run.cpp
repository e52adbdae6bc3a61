#include <unistd.h>

#include <filesystem>

#include "arch/load.hpp"
#include "arch/simulate.hpp"
#include "base/registry.hpp"
#include "base/text.hpp"
#include "cli/common_arguments.hpp"
#include "cli/launcher.hpp"
#include "cli/trace_arguments.hpp"
#include "report/host_usage.hpp"
#include "report/html/live_view.hpp"
#include "report/html/run_report.hpp"
#include "report/json.hpp"
#include "report/progress_display.hpp"
#include "report/run_files.hpp"
#include "report/terminal.hpp"

namespace spikeloom::cli {
namespace {

constexpr const char* idle_threads =
    "There is no effect from --threads. Threads share only large pieces of work, and none of "
    "Terabrain's, or of C++ that does not allow them.";
constexpr const char* idle_threads_on_chip =
    " Nor do they help at cycle timing, or with faults, traces, passes, bounded queues, "
    "free-running evaluation, firmware or RTL.";

class Run : public Command {
 public:
  void declare(Arguments& arguments) override {
    chip_.declare(arguments);
    arguments.required("WORKLOAD", workload_,
                       "A YAML file, a trained network's file, or the name of a shipped workload");
    arguments.option("--timing", "LEVEL", timing_,
                     "fast, cycle for flits and FIFOs, or none for no hardware");
    arguments.option(
        "--threads", "N", threads_,
        "Host threads, which change no result; if unset, all processors, or 1 under MPI");
    mapping_.declare(arguments);
    arguments.option("--mapped-by", "NAME", mapped_by_,
                     "The mapper that made --mapping under this chip's mapping settings");
    output_.declare(arguments);
    traces_.declare(arguments);
    arguments.flag("--watch", watches_, "Print only what the studio draws of it, as lines of JSON");
    arguments.example("spikeloom run seneca life --set workload.size=256 --set chip.core.npes=16");
  }

  std::string run() const override {
    Options options = read_options();
    const Chip chip = load_chip(chip_.chip, chip_.assignments);
    const Workload workload = load_workload(workload_, chip_.assignments);
    options.recording =
        traces_.request(chip, workload.network, options.timing, !output_.folder.empty());
    options.ranks = launched_ranks();
    bool has_used_threads = false;
    options.threads = {.count = threads(), .on_start = [&] { has_used_threads = true; }};
    if (options.ranks != nullptr && options.ranks->rank() > 0) {
      simulate(chip, workload, options);
      return "";
    }
    const std::optional<OutputFolder> folder = open_folder(workload);

    options.observers.on_sample = ProgressDisplay();
    SpikeSample sample(workload);
    if (folder) {
      options.observers.on_spikes = options.observers.on_stimulus = std::ref(sample);
      options.observers.on_selection = std::ref(sample);
    }
    LiveView live_view(chip, workload);
    if (watches_) {
      live_view.join(options);
    }

    const Results results = simulate(chip, workload, options);
    const HostUsage host = measure_host_usage();
    const Value summary = summarise(results, host);
    if (folder) {
      std::vector<OutputFile> files = traces_.make_files(results);
      files.push_back(
          {"report.html", make_run_report(chip, workload.network, results, summary, sample)});
      std::ranges::move(make_run_files(results, summary), std::back_inserter(files));
      folder->write(files);
    }

    log_warnings(results.warnings);
    if (!threads_.empty() && options.threads.count > 1 && !has_used_threads) {
      log::warning(std::string(idle_threads) + (results.hardware ? idle_threads_on_chip : ""));
    }
    warn_of_violations(results);
    if (watches_) {
      return "";
    }
    return output_.json ? to_json(summary) : format_results(results) + format_host_usage(host);
  }

 private:
  Options read_options() const {
    Options options{.timing = read_timing(timing_),
                    .mapper = mapping_.mapper,
                    .mapping_file = mapping_.file,
                    .seed = chip_.seed(),
                    .may_overwrite = output_.force,
                    .is_last = true,
                    .mapped_by = mapped_by_};
    mapping_.check();
    check_mapped_by();
    if (watches_ && (output_.json || launched_ranks() != nullptr)) {
      throw InputError({"--watch"}, "it goes neither with --json nor with several ranks",
                       "Leave it out.");
    }
    return options;
  }

  void check_mapped_by() const {
    if (mapped_by_.empty()) {
      return;
    }
    if (mapping_.file.empty()) {
      throw InputError({"--mapped-by"}, "there is no mapping file for it to describe",
                       "Add --mapping FILE, or choose a mapper with --mapper.");
    }
    Registry<Mapper>::make(mapped_by_, {"--mapped-by"});
  }

  /// A script may keep only the figures, but someone should hear that they cannot be had.
  void warn_of_violations(const Results& results) const {
    if (results.hardware && (output_.json || isatty(STDOUT_FILENO) == 0)) {
      for (const std::string& violation : results.hardware->violations) {
        log::warning("Not feasible: " + violation);
      }
    }
  }

  std::size_t threads() const {
    if (threads_.empty()) {
      return launched_ranks() != nullptr ? 1 : available_threads();
    }
    return read_integer(option_value(threads_), "--threads", {1, 256});
  }

  std::optional<OutputFolder> open_folder(const Workload& workload) const {
    std::vector<OutputFile> files = make_run_files({}, {});
    files.push_back({"report.html"});
    std::ranges::move(traces_.make_files({}), std::back_inserter(files));
    for (const std::string& name : workload.file_names) {
      files.push_back({name});
    }
    const bool has_probes =
        std::ranges::any_of(workload.network.populations(),
                            [](const Population& layer) { return !layer.probes.empty(); });
    if (output_.folder.empty() && (has_probes || !workload.file_names.empty())) {
      log::warning("Without --out, what the workload records or saves is not written.");
    }
    warn_of_stale_weights(workload);
    return output_.open(files);
  }

  /// `--force` replaces only the files that this run writes.
  void warn_of_stale_weights(const Workload& workload) const {
    std::error_code is_absent;
    for (const auto& entry : std::filesystem::directory_iterator(output_.folder, is_absent)) {
      const std::string name = entry.path().filename();
      const bool holds_weights =
          name.starts_with("weights-") || name.starts_with("weight-changes-");
      if (output_.force && holds_weights && std::ranges::count(workload.file_names, name) == 0) {
        log::warning(quote(entry.path().string()) + " is from an earlier run, and stays as it is.");
      }
    }
  }

  ChipArguments chip_;
  std::string workload_;
  std::string timing_ = "fast";
  std::string threads_;
  std::string mapped_by_;
  MappingArguments mapping_;
  OutputArguments output_;
  TraceArguments traces_;
  bool watches_ = false;
};

const Registration<Command, Run> run_registration(
    "run", "Run a workload on a chip, and report its answer, energy, latency and area");

}  // namespace
}  // namespace spikeloom::cli

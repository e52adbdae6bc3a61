#include "arch/load.hpp"
#include "base/registry.hpp"
#include "base/version.hpp"
#include "cli/common_arguments.hpp"
#include "noc/trace_reader.hpp"
#include "report/host_usage.hpp"
#include "report/json.hpp"
#include "report/load_curve_report.hpp"
#include "report/noc_report.hpp"
#include "report/terminal.hpp"

namespace spikeloom::cli {
namespace {

std::int64_t integer_or(const std::string& text, std::int64_t fallback, const char* name,
                        Bounds<std::int64_t> bounds) {
  return text.empty() ? fallback : read_integer(option_value(text), name, bounds);
}

class Noc : public Command {
 public:
  void declare(Arguments& arguments) override {
    chip_.declare(arguments);
    const std::string patterns = join(pattern_names(), ", ");
    arguments.option("--pattern", "NAME", pattern_, patterns.c_str());
    arguments.option("--load", "X", load_, "Flits that each node creates in a cycle, up to 1");
    arguments.option("--packet-flits", "N", packet_flits_, "Flits in each packet (default 1)");
    arguments.option("--fanout", "N", fanout_, "Destinations of a multicast packet (default 4)");
    arguments.option("--corner", "N", corner_, "Use only the N x N nodes from (0, 0)");
    arguments.option("--warm-up", "N", warm_up_, "Cycles before measuring (default 2000)");
    arguments.option("--cycles", "N", window_, "Cycles to measure (default 10000)");
    arguments.option("--trace", "FILE", trace_,
                     "Replay a run's packets.csv, or a CSV of created,source,destination,flits");
    arguments.option("--rates", "FILE", rates_,
                     "A CSV of source,destination,rate, in packets a cycle");
    arguments.flag("--sweep", sweeps_,
                   "Raise the load in steps of --load until the mesh saturates");
    arguments.option("--timing", "LEVEL", timing_, "cycle or fast");
    output_.declare(arguments);
    arguments.example("spikeloom noc seneca --pattern uniform --load 0.18 --packet-flits 4");
    arguments.example(
        "spikeloom noc seneca --pattern uniform --sweep --set chip.noc.topology=torus");
  }

  std::string run() const override {
    check_combination();
    const bool is_fast = read_choice(option_value(timing_), "--timing", {"cycle", "fast"}) == 1;
    const Timing timing = is_fast ? Timing::fast : Timing::cycle;
    const Chip chip = load_chip(chip_.chip, chip_.assignments);
    Value provenance = Value::Map{{"version", std::string(version())},
                                  {"seed", chip_.seed()},
                                  {"timing", name_of(timing)},
                                  {"chip", chip.settings}};
    InputFiles files;
    const Traffic traffic = trace_.empty() ? Traffic(read_study(chip, files, provenance["traffic"]))
                                           : read_any_trace(files.read_bytes({trace_, {"--trace"}}),
                                                            trace_, chip.topology, chip.clock_hz);
    if (!files.hashes().empty()) {
      provenance["input_sha256"] = Value::Map(files.hashes().begin(), files.hashes().end());
    }
    return sweeps_ ? run_sweep(chip, std::get<SyntheticStudy>(traffic), timing, provenance)
                   : run_once(chip, traffic, timing, provenance);
  }

 private:
  using Traffic = std::variant<SyntheticStudy, Trace>;

  std::string run_sweep(const Chip& chip, const SyntheticStudy& study, Timing timing,
                        const Value& provenance) const {
    const std::optional<OutputFolder> folder = output_.open(make_curve_files({}, {}));
    const LoadCurve curve = sweep_load(chip, study, timing);
    const HostUsage host = measure_host_usage();
    const Value summary = summarise_curve(curve, provenance, host);
    if (folder) {
      folder->write(make_curve_files(curve, summary));
    }
    log_warnings(curve.warnings);
    return output_.json ? to_json(summary) : format_curve(curve) + "\n" + format_host_usage(host);
  }

  std::string run_once(const Chip& chip, const Traffic& traffic, Timing timing,
                       const Value& provenance) const {
    const std::optional<OutputFolder> folder = output_.open(make_noc_files({}, {}));
    const NocResults results = study_noc(chip, traffic, timing);
    const HostUsage host = measure_host_usage();
    const Value summary = summarise_noc(results, provenance, host);
    if (folder) {
      folder->write(make_noc_files(results, summary));
    }
    log_warnings(results.warnings);
    return output_.json ? to_json(summary)
                        : format_noc_results(results) + "\n" + format_host_usage(host);
  }

  void check_combination() const {
    chip_.reject_workload_settings();
    const bool has_pattern = !(pattern_ + fanout_ + corner_).empty();
    const bool has_load = sweeps_ || !load_.empty();
    const bool has_synthetic =
        has_pattern || has_load || !(rates_ + packet_flits_ + warm_up_ + window_).empty();
    const bool is_one = !trace_.empty()   ? !has_synthetic
                        : !rates_.empty() ? !has_pattern
                                          : !pattern_.empty() && has_load;
    if (trace_.empty() && rates_.empty() && !pattern_.empty() && !has_load) {
      throw InputError({"--pattern"}, "a pattern needs a load",
                       "Give --pattern and --load, as in --load 0.1, or --pattern and --sweep.");
    }
    if (!is_one) {
      throw InputError({}, "the traffic must be either a pattern or a trace, or a table of rates",
                       "Give --pattern and --load or --sweep, or --rates without --pattern, "
                       "--fanout and --corner, or --trace alone.");
    }
    if (!fanout_.empty() && lower_case(pattern_) != "multicast") {
      throw InputError({"--fanout"}, "only the multicast pattern has one", "Leave it out.");
    }
  }

  SyntheticStudy read_study(const Chip& chip, InputFiles& files, Value& record) const {
    constexpr std::int64_t most_cycles = 1'000'000'000;
    SyntheticStudy study;
    SyntheticTraffic& traffic = study.traffic;
    traffic.packet_flits =
        integer_or(packet_flits_, traffic.packet_flits, "--packet-flits", {1, longest_test_packet});
    traffic.fanout = integer_or(fanout_, traffic.fanout, "--fanout", {1, 4096});
    const Bounds<std::int64_t> side{1, std::min(chip.topology.width(), chip.topology.height())};
    traffic.width = integer_or(corner_, chip.topology.width(), "--corner", side);
    traffic.height = integer_or(corner_, chip.topology.height(), "--corner", side);
    traffic.seed = chip_.seed();
    if (rates_.empty()) {
      const std::string name = pattern_ == "bitcomp" ? "bit-complement" : pattern_;  // BookSim's.
      traffic.pattern =
          static_cast<Pattern>(read_choice(option_value(name), "--pattern", pattern_names()));
    } else {
      traffic.flows = read_rates(files.read_bytes({rates_, {"--rates"}}), rates_, chip.topology,
                                 traffic.packet_flits);
    }
    traffic.load = read_load(traffic, chip.topology);
    study.warm_up = integer_or(warm_up_, study.warm_up, "--warm-up", {0, most_cycles});
    study.window = integer_or(window_, study.window, "--cycles", {1, most_cycles});
    const std::string pattern = pattern_names()[static_cast<std::size_t>(traffic.pattern)];
    record = Value::Map{{"pattern", rates_.empty() ? pattern : "rates"},
                        {"load", traffic.load},
                        {"packet_flits", traffic.packet_flits},
                        {"fanout", traffic.fanout},
                        {"nodes", std::vector{traffic.width, traffic.height}},
                        {"warm_up", study.warm_up},
                        {"cycles", study.window}};
    return study;
  }

  /// For a sweep, it is the first load and the step.
  double read_load(const SyntheticTraffic& traffic, const Topology& topology) const {
    constexpr double usual_step = 0.02;
    if (!load_.empty()) {
      return read_quantity(option_value(load_), "--load", Dimension::none, {1e-6, 1});
    }
    if (traffic.flows.empty()) {
      return usual_step;
    }
    // The table's busiest source steps as each node of a pattern would.
    const double own = load_of(traffic.flows, topology);
    return sweeps_ ? own * usual_step / highest_source_load(traffic.flows) : own;
  }

  ChipArguments chip_;
  std::string pattern_;
  std::string load_;
  std::string packet_flits_;
  std::string fanout_;
  std::string corner_;
  std::string warm_up_;
  std::string window_;
  std::string trace_;
  std::string rates_;
  bool sweeps_ = false;
  std::string timing_ = "cycle";
  OutputArguments output_;
};

const Registration<Command, Noc> noc_registration(
    "noc", "Run a chip's mesh alone, on a pattern, a table of rates or a trace");

}  // namespace
}  // namespace spikeloom::cli

// The N-of-M network of Kar et al., NICE 2024. docs/terabrain.md has its rules.

#include "workloads/workload.hpp"
#include <fmt/core.h>
#include <numeric>
#include "base/host_limits.hpp"
#include "base/registry.hpp"
#include "importers/arrays/array.hpp"
#include "network/neuron_runs.hpp"
#include "workloads/terabrain/counters.hpp"
#include "workloads/terabrain/driver.hpp"
#include "workloads/terabrain/edge_stream.hpp"
#include "workloads/terabrain/forward_file.hpp"

namespace spikeloom::terabrain {

namespace {

struct Rules : KWinners {
  std::int64_t neurons() const override { return counters.neurons; }
  std::int64_t counter_bits() const override { return counters.bits; }
  std::int64_t places(Step step) const override {
    return std::prev(packets.upper_bound(step))->second;
  }
  std::uint32_t floor() const override { return static_cast<std::uint32_t>(least_level); }
  void append_targets(std::span<const std::uint32_t> sources,
                      std::vector<std::uint32_t>& targets) const override {
    connections->append_targets(sources, targets);
  }
  std::int64_t count_connections(Range sources) const override {
    return connections->count(sources);
  }
  std::unique_ptr<CounterMemory> make_arena(std::uint64_t seed) const override {
    return std::make_unique<Counters>(counters, seed);
  }

  CounterSettings counters;
  std::int64_t least_level = 1;
  std::map<Step, std::int64_t> packets;  ///< From each cycle on.
  std::shared_ptr<const Connections> connections;
};

// What some settings need.
constexpr const char* wiping_of_low_counters = "workload.leak=3";
constexpr const char* computed_connections = "computed connections";

class Terabrain : public WorkloadType {
 public:
  void declare(Schema& schema) override {
    constexpr std::int64_t most_cycles = 100'000'000;
    schema.integer({"neurons", "", "M; a forward file has its own"}, neurons_, {2, most_neurons});
    schema.integer({"connections", "128", "C, from each neuron, unless a file gives them",
                    computed_connections},
                   each_, {1, 1 << 16});
    schema.integer({"packet", "1000", "N, the neurons that fire in a cycle"}, rules_.packets[0],
                   {1, 1 << 30});
    schema.integer({"cycles", "100", "How long it runs"}, schedule_.cycles, {1, most_cycles});
    schema.choice({"counter_bits", "4", "Counters saturate"}, {"4", "8"},
                  [this](std::size_t index) { rules_.counters.bits = 4 << index; });
    schema.integer({"floor", "1", "The lowest counter that can fire"}, rules_.least_level,
                   {1, 255});
    schema.choice(
        {"leak", "1", "After a cycle: 0 keeps, 1 wipes, 2 halves, 3 wipes what is low, 4 takes 1"},
        rules_.counters.leak, {"0", "1", "2", "3", "4"});
    schema.integer(
        {"wipe_threshold", "2", "Leak 3 wipes what is below this", wiping_of_low_counters},
        rules_.counters.wipe_threshold, {1, 256});
    schema.choice(
        {"source", "",
         "Where this computer has the connections; if unset, computed, or disk for a file"},
        {"computed", "memory", "disk"},
        [this](std::size_t index) { source_ = static_cast<Source>(index); });
    schema.integer({"wiring_seed", "1", "Of computed connections", computed_connections},
                   wiring_seed_, {0, std::int64_t{1} << 62});
    schema.file({"file", "", "Connections, as 'spikeloom connect' writes them"}, file_);
    schema.file({"backward", "", "Or a small text file with a target and its sources in each row"},
                backward_);
    schema.flag({"random_start", "true", "Whether the first packet has N neurons from the seed"},
                starts_at_random_);
    schema.list(
        {"events", "", "External spikes, like '3 8-10', and changes of N"},
        [](Schema& keys) { Event().declare(keys); },
        [this](const Node& item, const std::string& prefix) { return read_event(item, prefix); });
    schema.file({"external", "", "More external spikes, in rows of cycle and neuron"}, external_);
    schema.names({"names", "", "Of the first neurons, for the answer"}, names_);
  }

  Workload build(const Node& settings, InputFiles& files) const override {
    auto rules = std::make_shared<Rules>(rules_);
    rules->connections = connect(settings, files);
    const std::int64_t neurons = rules->counters.neurons = rules->connections->neurons();
    check(*rules, settings);

    auto schedule = std::make_shared<Schedule>(schedule_);
    schedule->neurons = neurons;
    schedule->random_start = starts_at_random_ ? rules->places(0) : 0;
    std::ranges::transform(names_, std::back_inserter(schedule->names), &Node::text);
    add_listed_spikes(*schedule);
    if (external_) {
      add_external_file(*schedule, files);
    }
    Workload workload{
        .make_driver = [schedule](std::uint64_t seed) { return make_driver(schedule, seed); },
        .revision = 1};
    workload.network.add(
        {.name = "neurons", .shape = {neurons}, .readout = Readout::probe, .contest = rules});
    if (schedule->external.lower_bound(schedule->cycles) != schedule->external.end()) {
      workload.warnings.emplace_back("Some external spikes come after the last cycle.");
    }
    if (rules->counters.leak == Leak::wipe_low) {
      workload.facts.insert(wiping_of_low_counters);
    }
    if (!file_ && !backward_) {
      workload.facts.insert(computed_connections);
    }
    return workload;
  }

 private:
  enum class Source : std::uint8_t { computed, memory, disk };

  struct Event {
    Step cycle = 0;
    std::string spikes;
    std::optional<std::int64_t> packet;

    void declare(Schema& schema) {
      schema.integer({"cycle", "0", "Counting from 0"}, cycle, {0, never});
      schema.text({"spikes", "", "Neurons that join its packet"}, spikes);
      schema.integer({"packet", "", "N from then on"}, packet, {1, 1 << 30});
    }
  };

  Value read_event(const Node& item, const std::string& prefix) {
    Event event;
    Schema schema(prefix);
    event.declare(schema);
    Value resolved = schema.read(item);
    if (const Node* listed = item.find("spikes")) {
      spikes_.emplace_back(event.cycle, *listed);
    }
    if (event.packet) {
      rules_.packets[event.cycle] = *event.packet;
    }
    return resolved;
  }

  void add_listed_spikes(Schedule& schedule) const {
    for (const auto& [cycle, listed] : spikes_) {
      for (const Range run : parse_neuron_runs(listed.text, schedule.neurons, listed.where)) {
        require_memory(1024 * static_cast<double>(run.size()), listed.where, "Name fewer neurons.");
        for (std::int64_t neuron = run.begin; neuron < run.end; ++neuron) {
          schedule.external[cycle].push_back(static_cast<std::uint32_t>(neuron));
        }
      }
    }
  }

  void add_external_file(Schedule& schedule, InputFiles& files) const {
    const auto is_pairs = [](const Array& array) {
      return array.shape().size() == 2 && array.shape().back() == 2;
    };
    const Array table = load_array(external_, {.fits = is_pairs, .may_drop_ids = false}, files);
    const std::int64_t column = table.find_column({"neuron"}).value_or(1);
    const bool has_two_columns = is_pairs(table);
    const auto is_count = [](double number) {
      return number >= 0 && number < 0x1p40 && number == std::floor(number);
    };
    for (std::int64_t i = 0; i < table.size(); i += 2) {
      if (!has_two_columns || !is_count(table[i]) || !is_count(table[i + 1]) ||
          table[i + column] >= static_cast<double>(schedule.neurons)) {
        throw InputError(
            {external_.path}, fmt::format("spike {} is not a cycle and a neuron", i / 2 + 1),
            fmt::format("Give two whole numbers in each row, with neurons from 0 to {}.",
                        schedule.neurons - 1));
      }
      schedule.external[static_cast<Step>(table[i + 1 - column])].push_back(
          static_cast<std::uint32_t>(table[i + column]));
    }
  }

  std::shared_ptr<const Connections> connect(const Node& settings, InputFiles& files) const {
    const Source source = source_.value_or(file_ ? Source::disk : Source::computed);
    const bool is_listed_wrongly =
        backward_ && (file_ || source_.value_or(Source::memory) != Source::memory);
    if (is_listed_wrongly || (file_ ? source == Source::computed : source == Source::disk)) {
      throw InputError(settings.where_is("source"),
                       "'source', 'file' and 'backward' contradict each other",
                       "Only a forward 'file' is read from disk, and only connections without a "
                       "file are computed. 'spikeloom connect' writes one.");
    }
    if (!file_) {
      require_setting(settings, "neurons", "Give their number, or a forward 'file'.");
    }
    if (backward_) {
      return read_backward(files);
    }
    const auto connections = file_ ? open_forward_file(file_, files)
                                   : compute_connections(neurons_.value_or(2), each_, wiring_seed_);
    if (neurons_ && *neurons_ != connections->neurons() &&
        !is_shipped(DocumentKind::workload, settings.where_is("neurons"))) {
      throw InputError(
          settings.where_is("neurons"),
          fmt::format("the file has {} neurons, not {}", connections->neurons(), *neurons_),
          "Leave workload.neurons out.");
    }
    return source == Source::memory
               ? hold_connections(*connections,
                                  ratio(connections->neurons() * rules_.counters.bits, 8),
                                  settings.where_is("source"))
               : connections;
  }

  std::shared_ptr<const Connections> read_backward(InputFiles& files) const {
    const std::int64_t neurons = neurons_.value_or(2);
    require_memory(8 * static_cast<double>(neurons), backward_.named_at,
                   "Make a forward file of it with 'spikeloom connect'.");
    files.read_bytes(backward_);  // For its hash.
    std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
    stream_edges(
        backward_, Listing::backward, neurons,
        [&](std::uint32_t source, std::uint32_t target) { edges.emplace_back(source, target); });
    std::ranges::sort(edges);
    std::vector<std::uint64_t> starts(neurons + 1);
    std::vector<std::uint32_t> targets;
    for (const auto& [source, target] : edges) {
      ++starts[std::size_t{source} + 1];
      targets.push_back(target);
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    return hold_connections(std::move(starts), std::move(targets));
  }

  static void check(const Rules& rules, const Node& settings) {
    constexpr double bytes_per_increment = 48;
    const std::int64_t neurons = rules.neurons();
    const std::int64_t largest =
        std::ranges::max_element(rules.packets, {}, &std::pair<const Step, std::int64_t>::second)
            ->second;
    if (largest > neurons) {
      throw InputError(settings.where_is("packet"),
                       fmt::format("a packet of {} is more than the {} neurons", largest, neurons),
                       "Lower workload.packet.");
    }
    if (rules.least_level >= 1 << rules.counters.bits) {
      throw InputError(settings.where_is("floor"), "no counter can reach this floor",
                       "Lower it, or set workload.counter_bits=8.");
    }
    const double increments =
        static_cast<double>(largest) * ratio(rules.count_connections({0, neurons}), neurons);
    require_memory(ratio(neurons * rules.counters.bits, 8) + bytes_per_increment * increments,
                   settings.where_is("neurons"),
                   "Use fewer neurons, 4-bit counters or a smaller packet.");
  }

  Rules rules_;
  Schedule schedule_;
  std::optional<std::int64_t> neurons_;
  std::int64_t each_ = 0;
  std::optional<Source> source_;
  std::int64_t wiring_seed_ = 0;
  FileName file_;
  FileName backward_;
  bool starts_at_random_ = true;
  std::vector<std::pair<Step, Node>> spikes_;
  FileName external_;
  std::vector<Node> names_;
};

const Registration<WorkloadType, Terabrain> terabrain_workload_registration(
    "terabrain", "Up to 2^32 counters, of which the highest N fire in each cycle");

}  // namespace

}  // namespace spikeloom::terabrain

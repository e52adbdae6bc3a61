#include "report/traces.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include "base/text.hpp"
#include "report/csv.hpp"
#include "report/json.hpp"

namespace spikeloom {

namespace {

const Recording& recording_of(const Results& results) {
  static const Recording nothing({}, Topology(1, 1, {}), 1e9, {});
  return results.hardware && results.hardware->recording ? *results.hardware->recording : nothing;
}

std::set<TileId> cores_in(const Recording& recording) {
  std::set<TileId> cores;
  for (const WorkSpan& span : recording.work) {
    cores.insert(span.core);
  }
  return cores;
}

std::string name_of(const Results& results, std::optional<PopulationId> layer) {
  return layer ? results.layers[*layer].name : "";
}

std::string describe(const Results& results, const Doing& doing) {
  if (!doing.layer) {
    return "synchronise";
  }
  return (doing.task == Task::receiving ? "receive " : "evaluate ") + name_of(results, doing.layer);
}

/// Perfetto counts whole nanoseconds, so shorter work is slowed down by a power of 1,000.
std::int64_t slowdown_for(const Recording& recording) {
  double shortest_ns = 1;
  for (const WorkSpan& span : recording.work) {
    shortest_ns = std::min(shortest_ns, 1e9 * recording.seconds(span.end - span.begin));
  }
  std::int64_t slowdown = 1;
  while (shortest_ns * static_cast<double>(slowdown) < 0.999) {
    slowdown *= 1000;
  }
  return slowdown;
}

/// A tick is a power of ten of seconds.
std::string timescale(double ticks_per_second) {
  const int digits = static_cast<int>(std::lround(std::log10(ticks_per_second)));
  const int unit = divide_up(digits, 3);
  return fmt::format("{} {}", std::array{1, 10, 100}.at(3 * unit - digits),
                     std::array{"s", "ms", "us", "ns", "ps", "fs"}.at(unit));
}

std::string vcd_header(const Results& results) {
  const Recording& recording = recording_of(results);
  std::string text = "$comment layers:";
  for (const PopulationId id : results.layers.ids()) {
    std::string name = results.layers[id].name;
    std::ranges::replace_if(name, [](char letter) { return letter == '$' || letter <= ' '; }, '_');
    text += fmt::format(" {}={}", id.value(), name);
  }
  text += fmt::format(" $end\n$timescale {} $end\n$scope module chip $end\n",
                      timescale(recording.ticks_per_second));
  for (const TileId core : cores_in(recording)) {
    const Position at = recording.topology.position(core);
    text += fmt::format(
        "$scope module core_{1}_{2} $end\n$var wire 1 e{0} evaluating $end\n$var wire 1 r{0} "
        "receiving $end\n$var integer 32 l{0} layer $end\n$upscope $end\n",
        core.value(), at.x, at.y);
  }
  return text + "$upscope $end\n$enddefinitions $end\n";
}

}  // namespace

std::string to_vcd(const Results& results) {
  const Recording& recording = recording_of(results);
  std::map<std::pair<Ticks, TileId>, std::optional<Doing>> changes;
  for (const TileId core : cores_in(recording)) {
    changes[{0, core}] = std::nullopt;
  }
  for (const WorkSpan& span : recording.work) {
    changes[{span.begin, span.core}] = span.doing;
    changes[{span.end, span.core}] = std::nullopt;
  }
  std::string text = vcd_header(results);
  std::optional<Ticks> time;
  for (const auto& [place, doing] : changes) {
    if (std::exchange(time, place.first) != place.first) {
      text += fmt::format("#{}\n", place.first);
    }
    const std::string layer =
        doing && doing->layer ? fmt::format("{:b}", doing->layer->value()) : "x";
    text += fmt::format("{1:d}e{0}\n{2:d}r{0}\nb{3} l{0}\n", place.second.value(),
                        doing && doing->task == Task::evaluating,
                        doing && doing->task == Task::receiving, layer);
  }
  return text;
}

std::string to_chrome_trace(const Results& results) {
  const Recording& recording = recording_of(results);
  const std::int64_t slowdown = slowdown_for(recording);
  // With both ends rounded alike, neighbours never overlap.
  const auto whole_ns = [&](Ticks time) {
    return std::round(1e9 * static_cast<double>(slowdown) * recording.seconds(time));
  };
  const std::string chip =
      slowdown == 1 ? "chip" : "chip, with all times " + with_commas(slowdown) + " times as long";
  std::string text =
      fmt::format(R"({{"displayTimeUnit": "ns", "otherData": {{"slowdown": {}}}, "traceEvents": [)"
                  "\n"
                  R"({{"ph": "M", "pid": 1, "name": "process_name", "args": {{"name": "{}"}}}})",
                  slowdown, chip);
  for (const TileId core : cores_in(recording)) {
    text += fmt::format(
        ",\n"
        R"({{"ph": "M", "pid": 1, "tid": {}, "name": "thread_name", "args": {{"name": "{}"}}}})",
        core.value() + 1, recording.topology.name(core));
  }
  for (const WorkSpan& span : recording.work) {
    text += fmt::format(
        ",\n"
        R"({{"ph": "X", "pid": 1, "tid": {}, "ts": {:.3f}, "dur": {:.3f}, "name": {}}})",
        span.core.value() + 1, whole_ns(span.begin) / 1000,
        (whole_ns(span.end) - whole_ns(span.begin)) / 1000,
        to_script_json(describe(results, span.doing)));
  }
  return text + "\n]}\n";
}

std::string to_packets_csv(const Results& results) {
  constexpr std::array kinds{"spikes", "marker", "release", "report", "spikes", "reduction"};
  const Recording& recording = recording_of(results);
  Csv table({"sent_s", "arrived_s", "source", "destination", "kind", "layer", "step", "packets",
             "flits", "message"});
  for (const Delivered& message : recording.messages) {
    table.add_row({message.sent ? recording.seconds(*message.sent) : Value(),
                   recording.seconds(message.arrived), recording.topology.name(message.source),
                   recording.topology.name(message.destination),
                   kinds.at(static_cast<std::size_t>(message.kind)),
                   name_of(results, message.layer), message.step < never ? message.step : Value(),
                   message.size.packets, message.size.flits, message.serial});
  }
  return table.text();
}

}  // namespace spikeloom

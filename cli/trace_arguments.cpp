#include "cli/trace_arguments.hpp"

#include "base/log.hpp"
#include "base/registry.hpp"
#include "base/settings/scalar.hpp"
#include "base/text.hpp"
#include "cli/common_arguments.hpp"
#include "network/layer_names.hpp"
#include "report/traces.hpp"

namespace spikeloom::cli {

void TraceArguments::declare(Arguments& arguments) {
  arguments.repeated("--trace", "FORMAT", formats_,
                     "With --out: vcd, chrome or packets; may be repeated");
  arguments.repeated("--trace-core", "X,Y", cores_, "Trace only this core; may be repeated");
  arguments.repeated("--trace-layer", "NAME", layers_,
                     "Trace only this layer's work and spikes; may be repeated");
  arguments.option("--trace-from", "TIME", from_, "Trace from this time on the chip");
  arguments.option("--trace-until", "TIME", until_, "And up to this one");
}

RecordingRequest TraceArguments::request(const Chip& chip, const Network& network, Timing timing,
                                         bool has_folder) const {
  RecordingRequest request{.timeline = has_folder, .traces = !formats_.empty()};
  const bool has_limits = !cores_.empty() || !layers_.empty() || !from_.empty() || !until_.empty();
  if (request.traces ? !has_folder || timing == Timing::none : has_limits) {
    throw InputError({"--trace"},
                     "a trace needs --trace FORMAT, --out DIR and a timing level with hardware",
                     "For spikes and voltages, use workload.probes.");
  }
  for (const std::string& core : cores_) {
    const std::vector<std::string_view> parts = split(core, ',');
    const auto place = [&](std::size_t axis, int extent) {
      return static_cast<int>(read_integer(
          option_value(parts.size() == 2 ? std::string(parts[axis]) : core + " (write X,Y)"),
          "--trace-core", {0, extent - 1}));
    };
    request.cores.insert(
        chip.topology.core_at({place(0, chip.topology.width()), place(1, chip.topology.height())}));
  }
  for (const std::string& name : layers_) {
    const std::vector<PopulationId> layers = select_layers(network, {option_value(name)});
    request.layers.insert(layers.begin(), layers.end());
  }
  request.from_s =
      from_.empty() ? 0
                    : read_quantity(option_value(from_), "--trace-from", Dimension::time, {0, 1e9});
  if (!until_.empty()) {
    request.until_s = read_quantity(option_value(until_), "--trace-until", Dimension::time,
                                    {request.from_s, 1e9});
  }
  return request;
}

std::vector<OutputFile> TraceArguments::make_files(const Results& results) const {
  if (results.hardware && results.hardware->recording &&
      results.hardware->recording->is_cut_short) {
    log::warning(
        "The traces stop after two million events. Limit them with --trace-core or --trace-from.");
  }
  constexpr std::array makers{std::pair{"trace.vcd", &to_vcd},
                              std::pair{"trace.json", &to_chrome_trace},
                              std::pair{"packets.csv", &to_packets_csv}};
  std::vector<OutputFile> files;
  for (const std::string& format : std::set(formats_.begin(), formats_.end())) {
    const auto [name, make] =
        makers.at(read_choice(option_value(format), "--trace", {"vcd", "chrome", "packets"}));
    files.push_back({name, make(results)});
  }
  return files;
}

}  // namespace spikeloom::cli

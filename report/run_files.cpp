#include "report/run_files.hpp"

#include "base/arithmetic.hpp"
#include "base/text.hpp"
#include "report/csv.hpp"
#include "report/fault_report.hpp"
#include "report/json.hpp"

namespace spikeloom {
namespace {

std::string layers_csv(const Results& results) {
  std::vector<std::string> header{"layer",        "channels",     "rows",           "columns",
                                  "spikes",       "synaptic_ops", "neuron_updates", "cores",
                                  "packets_sent", "flits_sent",   "energy_j"};
  const std::map<std::string, double> components =
      results.hardware.value_or(HardwareResults{}).energy_by_component();
  for (const auto& [component, joules] : components) {
    header.push_back(component + "_j");
  }
  header.emplace_back("critical_path_s");
  Csv table(header);
  const auto if_hardware = [&](Value value) {
    return results.hardware ? std::move(value) : Value();
  };
  for (const PopulationId id : results.layers.ids()) {
    const LayerResult& layer = results.layers[id];
    const TrafficSize sent = results.hardware ? results.hardware->sent_by_layer[id] : TrafficSize{};
    const auto [spikes, synaptic_ops, updates] = layer.activity;
    std::vector<Value> row{layer.name,
                           layer.shape.channels,
                           layer.shape.rows,
                           layer.shape.columns,
                           spikes,
                           synaptic_ops,
                           updates,
                           if_hardware(layer.cores),
                           if_hardware(sent.packets),
                           if_hardware(sent.flits),
                           if_hardware(layer.energy_j)};
    for (const auto& [component, joules] : components) {
      const auto own = layer.energy_by_component_j.find(component);
      row.emplace_back(own == layer.energy_by_component_j.end() ? 0.0 : own->second);
    }
    row.push_back(results.hardware ? results.hardware->critical_path.layers_s[id] : Value());
    table.add_row(row);
  }
  return table.text();
}

std::string cores_csv(const HardwareResults& hardware) {
  Csv table({"x",
             "y",
             "kind",
             "layers",
             "neurons",
             "memory_used_bytes",
             "memory_bytes",
             "spilt_bytes",
             "spikes",
             "synaptic_ops",
             "neuron_updates",
             "busy_s",
             "utilisation",
             "output_stall_s",
             "memory_stall_s",
             "energy_j",
             "voltage_v",
             "asleep_s",
             "wake_ups",
             "weight_bytes",
             "index_bytes"});
  for (const CoreResult& core : hardware.cores) {
    const auto [spikes, synaptic_ops, updates] = core.activity;
    table.add_row({core.position.x,
                   core.position.y,
                   core.kind,
                   join(core.layers, " "),
                   core.neurons,
                   divide_up<std::int64_t>(core.memory_used_bits, 8),
                   core.memory_bits / 8,
                   divide_up<std::int64_t>(core.spilt_bits, 8),
                   spikes,
                   synaptic_ops,
                   updates,
                   core.busy_s,
                   ratio(core.busy_s, hardware.duration_s),
                   core.output_stall_s,
                   core.memory_stall_s,
                   core.energy_j,
                   core.voltage_v ? *core.voltage_v : Value(),
                   core.asleep_s,
                   core.wake_ups,
                   divide_up<std::int64_t>(core.weight_bits, 8),
                   divide_up<std::int64_t>(core.index_bits, 8)});
  }
  return table.text();
}

std::string energy_csv(const HardwareResults& hardware) {
  Csv table(
      {"component", "item", "count", "cost", "cost_unit", "energy_j", "source", "cost_as_written"});
  for (const auto& [charge, count, joules] : hardware.energy) {
    const std::string unit = std::string(hardware.energy_is_relative ? "relative " : "") +
                             (charge.basis == Charge::Basis::per_second ? "W" : "J");
    table.add_row({charge.component, charge.item, count, charge.cost.value, unit, joules,
                   charge.cost.source, charge.cost.as_written()});
  }
  return table.text();
}

std::string samples_csv(const Results& results) {
  std::vector<std::string> header{"sample", "latency_s"};
  for (const SampleColumn& column : results.answer.per_sample) {
    header.push_back(column.name);
  }
  Csv table(header);
  for (std::uint64_t sample = 0; sample < results.samples; ++sample) {
    std::vector<Value> row{sample,
                           results.hardware ? results.hardware->latencies_s[sample] : Value()};
    for (const SampleColumn& column : results.answer.per_sample) {
      row.emplace_back(column.values[sample]);
    }
    table.add_row(row);
  }
  return table.text();
}

std::string spikes_csv(const Results& results) {
  Csv table({"step", "layer", "neuron", "value"});
  for (const Reading& reading : results.readings) {
    if (reading.variable == Probe::spikes) {
      table.add_row({reading.step, results.layers[reading.population].name, reading.neuron,
                     static_cast<std::int64_t>(reading.value)});
    }
  }
  return table.text();
}

std::string states_csv(const Results& results) {
  Csv table({"step", "layer", "neuron", "state", "value"});
  for (const Reading& reading : results.readings) {
    if (reading.variable != Probe::spikes) {
      const LayerResult& layer = results.layers[reading.population];
      table.add_row({reading.step, layer.name, reading.neuron,
                     layer.state_names[reading.variable - 1], reading.value});
    }
  }
  return table.text();
}

}  // namespace

std::string links_csv(const std::vector<LinkResult>& links) {
  Csv table({"from", "to", "flits", "utilisation"});
  for (const LinkResult& link : links) {
    table.add_row({link.from, link.to, link.flits, link.utilisation});
  }
  return table.text();
}

std::vector<OutputFile> make_run_files(const Results& results, const Value& summary) {
  // Without hardware these tables are written empty, so that none is left from an earlier run.
  const HardwareResults none;
  const HardwareResults& hardware = results.hardware ? *results.hardware : none;
  std::vector<OutputFile> files{
      {"layers.csv", layers_csv(results)},      {"cores.csv", cores_csv(hardware)},
      {"links.csv", links_csv(hardware.links)}, {"energy.csv", energy_csv(hardware)},
      {"samples.csv", samples_csv(results)},    {"faults.csv", faults_csv(hardware)},
      {"spikes.csv", spikes_csv(results)},      {"states.csv", states_csv(results)}};
  for (const auto& [name, content] : results.answer.files) {
    files.push_back({name, content()});
  }
  files.push_back({"summary.json", to_json(summary)});
  return files;
}

}  // namespace spikeloom

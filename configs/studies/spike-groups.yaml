# Four of PilotNet's spikes do not fit a 32-bit flit, so the compressed points are marked as not feasible.
format_version: 1
description: SENSIM's study of energy against the size of a group of spikes
chip: [seneca-sensim, seneca]
workload: pilotnet
set:
  workload.samples: 10
  chip.noc.packet: {format: compressed, spikes_per_flit: 4, max_flits: 64, max_spikes: null, one_position: true}
axes:
  chip.core.spike_registers: [1, 2, 4, 8]

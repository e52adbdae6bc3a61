# Four of PilotNet's spikes do not fit a 32-bit flit, so the compressed points are marked as not feasible.
format_version: 1
description: SENSIM's study of energy and latency with all data in shared memory
chip: [seneca-sensim, seneca]
workload: pilotnet
set:
  workload.samples: 10
  chip.noc.packet: {format: compressed, spikes_per_flit: 4, max_flits: 64, max_spikes: null, one_position: true}
axes:
  chip.core.weights_in: [local, shared, shared, shared]
  chip.core.states_in: [local, shared, shared, shared]
  chip.shared_memory.bits_per_cycle: [128, 128, 64, 32]
zip: [chip.core.weights_in, chip.core.states_in, chip.shared_memory.bits_per_cycle]

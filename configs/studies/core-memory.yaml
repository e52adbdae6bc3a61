format_version: 1
description: Energy against a core's memory, which is least where the network just fits
chip: seneca
workload: pilotnet
set:
  workload.samples: 5
  chip.mesh: {width: 2, height: 2}
  chip.core.weights_in: spill
  chip.core.states_in: spill
axes:
  chip.core.data_memory: {from: 128 KiB, to: 16 MiB, factor: 2}
objectives: [energy_j]

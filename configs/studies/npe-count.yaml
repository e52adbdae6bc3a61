format_version: 1
description: Energy against the number of NPEs, at 100 frames a second
chip: seneca
workload: pilotnet
set: {workload.samples: 5, workload.frame_rate: 100 Hz}
axes:
  chip.core.npes: {from: 1, to: 256, factor: 2}
objectives: [energy_j]

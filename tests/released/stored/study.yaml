format_version: 1
description: Four points, of which the stored folder has finished two
chip: chip.yaml
workload: life
set: {workload.size: 8, workload.generations: 4, workload.fill: 0.4}
axes:
  chip.core.npes: {from: 2, to: 4, factor: 2}
  chip.clock: [200 MHz, 500 MHz]
objectives: [energy_j, latency_s]

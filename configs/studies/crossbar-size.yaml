format_version: 1
description: Energy against the size of a crossbar, between partial sums and long lines
chip: mn3ir-256
workload: lenet
set: {workload.samples: 20, chip.mesh: {width: 32, height: 32}}
axes:
  chip.core.rows: {from: 64, to: 1024, factor: 2}
  chip.core.columns: {from: 64, to: 1024, factor: 2}
zip: [chip.core.rows, chip.core.columns]
objectives: [energy_j]

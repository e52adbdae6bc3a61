format_version: 1
description: Hashmi et al.'s study of one hypercolumn that relearns as its shaders die
chip: gpu-9800gt
workload: hypercolumn
seeds: 20
set:
  chip.faults: [{kind: stuck-at-0, x: 0, y: 0, count: 0, at: trained}]
axes:
  chip.faults.0.count: {from: 0, to: 7}
objectives: [max result.final_rate]

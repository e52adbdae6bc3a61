format_version: 1
description: The growth-transform thesis's study of spikes against the overlap of clusters
chip: seneca
workload: growth-transform
timing: none
axes:
  workload.clusters:
    - [&none {width: 25, overlap: 0}, *none, *none, *none]
    - [&some {width: 25, overlap: 20}, *some, *some, *some]
    - [&all {width: 25, overlap: 100}, *all, *all, *all]
  workload.matrix_seed: {from: 1, to: 10}
objectives: [result.spikes, result.objective]

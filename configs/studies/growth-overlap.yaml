format_version: 1
description: The growth-transform thesis's study of spikes against the overlap of clusters
chip: seneca
workload: growth-transform
timing: none
axes:
  workload.clusters:
    - [{width: 25}, {width: 25}, {width: 25}, {width: 25}]
    - [&some {width: 25, overlap: 20}, *some, *some, *some]
    - [&all {width: 25, overlap: 100}, *all, *all, *all]
  workload.matrix_seed: {from: 1, to: 10}
objectives: [result.objective]

format_version: 1
description: Each mapper on Life and LeNet
chip: seneca
workload: [life, lenet]
axes:
  chip.mapping.mapper: [optimise, sequential, layer-per-core, random]
objectives: [counts.flit_hops, latency_s]

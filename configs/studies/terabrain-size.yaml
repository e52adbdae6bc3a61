# Local lists need 1 GiB on each core. No such chip can be made, so the points are marked as not feasible.
format_version: 1
description: Kar et al.'s study of the time for a cycle against the number of neurons
chip: seneca-4096
workload: terabrain
set: {workload.cycles: 3, chip.core.data_memory: 1 GiB}
axes:
  workload.neurons: {from: 65536, to: 4294967296, factor: 16}
  chip.connection_lists: [local, storage]
objectives: [latency_s]

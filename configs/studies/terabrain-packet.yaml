# Local lists need 1 GiB on each core. No such chip can be made, so the points are marked as not feasible.
format_version: 1
description: Kar et al.'s study of the time for a cycle against the size of the packet
chip: seneca-4096
workload: terabrain
set: {workload.neurons: 4294967296, workload.cycles: 2, chip.core.data_memory: 1 GiB}
axes:
  workload.packet: {from: 10, to: 100000, factor: 10}
  chip.connection_lists: [local, storage]
objectives: [latency_s]

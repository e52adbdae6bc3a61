format_version: 1
chip: seneca
workload: life
set: {workload.size: 4}
axes:
  chip.clock: [100 MHz, 200 MHz]
  workload.generations: [1, 2]
objectives: [energy_j, latency_s]
constraints: ["latency_s <= 1 ms"]

format_version: 1
description: Energy against the clock at the lowest voltage, with each frame due within 1 ms
chip: seneca
workload: pilotnet
set: {workload.samples: 5, workload.sample_period: 1 ms, chip.voltage: auto}
axes:
  chip.clock: [100 MHz, 150 MHz, 200 MHz, 250 MHz, 300 MHz, 400 MHz, 500 MHz, 600 MHz]
objectives: [energy_j]

format_version: 1
description: Running fast and then sleeping, against running slowly, at 25 frames a second
chip: seneca
workload: pilotnet
set: {workload.samples: 5, workload.frame_rate: 25 Hz, chip.voltage: auto}
axes:
  chip.power.idle: ["on", power-gated]
  chip.clock: [10 MHz, 20 MHz, 50 MHz, 100 MHz, 200 MHz, 400 MHz, 600 MHz]
objectives: [energy_j]

# Its grid is far too large to sweep, so run it with: spikeloom search pilotnet-25fps --budget 500
# A chip that misses a frame's deadline is not feasible, and stays off the front.
format_version: 1
description: The smallest and most frugal SENECA chip that runs PilotNet at 25 frames a second
chip: seneca
workload: pilotnet
set:
  workload.samples: 25
  workload.sample_period: 40 ms
  chip.voltage: auto
  chip.core.weight_bits: 4
axes:
  chip.mesh.width: [1, 2, 4]
  chip.mesh.height: [1, 2]
  chip.core.data_memory: {from: 146 KiB, to: 1602 KiB, step: 8 KiB}  # the network takes 1,202 KiB uncut
  chip.core.npes: [1, 2, 4, 8, 16, 32]
  chip.core.spike_registers: [1, 2, 4, 8, 16]
  chip.clock: {from: 50 MHz, to: 400 MHz, step: 25 MHz}
  chip.noc.packet: [{format: address-event}, {format: compressed, spikes_per_flit: 1}]
  chip.power.idle: [on, clock-gated, power-gated]
objectives: [energy_j, area_m2]
constraints: ["worst_latency_s <= 40 ms"]

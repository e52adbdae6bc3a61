# Four of PilotNet's spikes do not fit a 32-bit flit, so the compressed points are marked as not feasible.
format_version: 1
description: SENSIM's study of flits with compressed packets and with address events
chip: [seneca-sensim, seneca]
workload: pilotnet
set:
  workload.samples: 10
  chip.noc.packet: {spikes_per_flit: 4, max_flits: 32, max_spikes: null, one_position: true}
axes:
  chip.noc.packet.format: [address-event, compressed]
objectives: [counts.flits]

format_version: 1
description: SENSIM's study of time and energy against the number of NPEs
chip: [seneca-sensim, seneca]
workload: pilotnet
set: {workload.samples: 10, chip.noc.packet.format: address-event}
axes:
  chip.core.npes: {from: 1, to: 32, factor: 2}

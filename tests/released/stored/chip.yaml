format_version: 1
description: A small SENECA with a faster column and a dead core
extends: seneca
mesh: {width: 3, height: 2}
clock: 500 MHz
core:
  npes: 16
  data_memory: 512 KiB
  energy:
    fifo_bit: 0.03 pJ (assumed)
noc: {buffer_flits: 4}
regions:
  - {x: 2, core: {npes: 64}, clock: 1 GHz}
  - {x: 1, y: 1, dead: true}

# Each count is read off the states of rtl/neuron_core.sv, and none is fitted. Only its cycles mean
# anything: the energies are SENECA's.
format_version: 1
description: The SENECA model, configured to take the cycles that the shipped RTL core takes
extends: seneca
dataflow: {window: 4}
core:
  npes: 8
  spike_registers: 1
  instructions: {receive: 0, event: 0, run: 1, evaluate: 3, send: 0}
  cycles: {memory: 0, divide: 32}

# PilotNet talks to neighbours, and Terabrain to every core. The mapper places each anew.
format_version: 1
description: Energy, latency and area of two workloads on a mesh, a torus and a tree
chip: seneca
workload: [pilotnet, terabrain]
timing: cycle
axes:
  chip.noc.topology: [mesh, torus, tree]
objectives: [energy_j, latency_s]

# 1,000 points of PilotNet that differ only in energy, leakage and area.
chip: seneca
workload: pilotnet
map_once: true
axes:
  chip.core.energy.npe_arithmetic: {from: 1 pJ, to: 10 pJ, step: 1 pJ}
  chip.core.leakage.base: {from: 10 uW, to: 100 uW, step: 10 uW}
  chip.core.area.per_npe: {from: 0.001 mm2, to: 0.01 mm2, points: 10}

# 1,000 points of LeNet, with 10 images each.
chip: seneca
workload: lenet
set: {workload.samples: 10}
axes:
  chip.core.npes: {from: 1, to: 10}
  chip.mesh.width: {from: 4, to: 8}
  chip.mesh.height: {from: 4, to: 8}
  chip.noc.buffer_flits: [2, 4, 8, 16]

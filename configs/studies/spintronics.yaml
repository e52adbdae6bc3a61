format_version: 1
description: LeNet on spintronic and CMOS crossbars, as in Doryta's paper
chip: [mn3ir, nio, cmos-analog, cmos-digital]
workload: lenet
set: {workload.samples: 200}

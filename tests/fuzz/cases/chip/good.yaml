extends: seneca
mesh: {width: 4, height: 2, cores_per_router: [2, 1]}
chips.width: 2
clock: &fast 0.5 GHz
core: {npes: 4, data_memory: 1 MiB, energy: {fifo_bit: 2 fJ (ours)}}
regions: [{x: [0, 1], clock: *fast, core: {extends: loihi}}, {y: 1, core: {extends: nio}}]
faults: [{kind: dead-core, share: 10%, at: step 3, duty: 0.5}]
mapping: {pins: [{layers: [a, "b*"], x: 1}]}

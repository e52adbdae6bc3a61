# After the example of Kar et al., NICE 2024, with wiring of our own. Try --set workload.floor=1, and
# --set 'workload.events.0.spikes=2 7 10' for C, O, T.
format_version: 1
description: A Terabrain of 16 neurons that reads the word CAT, for teaching
type: terabrain
neurons: 16
names: [A, B, C, D, E, G, H, O, R, S, T, U, CAT, BAT, CAR, DOG]
backward: cat.txt
packet: 3
floor: 3
cycles: 1
random_start: false
events:
  - {cycle: 0, spikes: 2 0 10}

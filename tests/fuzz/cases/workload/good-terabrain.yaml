type: terabrain
neurons: 20
connections: 2
packet: 3
events: [{cycle: 1, spikes: 3 8-10, packet: 2}]

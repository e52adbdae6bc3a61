format_version: 1
description: A million counters with 128 connections each, of which 1,000 fire in each cycle
type: terabrain
neurons: 1048576
connections: 128
packet: 1000
cycles: 100

format_version: 1
description: Conway's Game of Life on a random 64 x 64 board
type: life
size: 64
generations: 100

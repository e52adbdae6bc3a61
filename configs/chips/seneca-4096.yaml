format_version: 1
description: 64 x 64 SENECA cores with 1 MiB each, enough for Terabrain at full size
extends: seneca
mesh: {width: 64, height: 64}
host: {x: 32, y: 32}
core: {data_memory: 1 MiB}

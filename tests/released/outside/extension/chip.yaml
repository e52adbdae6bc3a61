format_version: 1
mesh: {width: 1, height: 1}
core: {kind: scalar, energy: 2 pJ}

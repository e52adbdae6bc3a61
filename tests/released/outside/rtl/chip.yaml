format_version: 1
mesh: {width: 2, height: 2}
dataflow: {window: 4}
mapping: {mapper: sequential}
core: {kind: serial, back_pressure: 0.2}

format_version: 1
description: One hypercolumn of 32 minicolumns that memorises 15 patterns
type: cortex
rule: exact
patterns: 15
levels:
  - {hypercolumns: 1, minicolumns: 32}
epochs: 100
retraining_epochs: 100

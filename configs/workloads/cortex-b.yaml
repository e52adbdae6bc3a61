format_version: 1
description: Network B of Hashmi et al. 2011, which their fault study uses
extends: cortex
levels:
  - {hypercolumns: 24, minicolumns: 20}
  - {hypercolumns: 12, minicolumns: 20}
  - {hypercolumns: 6, minicolumns: 20}
  - {hypercolumns: 3, minicolumns: 20}
  - {hypercolumns: 1, minicolumns: 20}
  - {hypercolumns: 1, minicolumns: 20}

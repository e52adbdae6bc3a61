format_version: 1
description: 1,000 growth-transform neurons in four clusters that overlap
type: growth-transform
neurons: 1000
iterations: 1000
clusters:
  - {width: 25, density: 100, overlap: 20}
  - {width: 25, density: 100, overlap: 20}
  - {width: 25, density: 100, overlap: 20}
  - {width: 25, density: 100, overlap: 20}

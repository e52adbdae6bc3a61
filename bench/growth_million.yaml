# A million neurons with 10^8 couplings.
extends: growth-transform
neurons: 1000000
clusters:
  - {width: 10, density: 0.099}
  - {width: 10, density: 0.099}
  - {width: 10, density: 0.099}
  - {width: 10, density: 0.099}
  - {width: 10, density: 0.099}
  - {width: 10, density: 0.099}
  - {width: 10, density: 0.099}
  - {width: 10, density: 0.099}
  - {width: 10, density: 0.099}
  - {width: 10, density: 0.099}

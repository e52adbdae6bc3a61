format_version: 1
description: Crossbars of NiO antiferromagnetic neurons and domain-wall synapses
extends: mn3ir
core:
  neuron:
    area: 4500 nm2 (Cruz-Camacho et al. 2022)
    delay: 50 ps (Cruz-Camacho et al. 2022)
    energy: 15 fJ (Cruz-Camacho et al. 2022)
    voltage: 1 V (Cruz-Camacho et al. 2022)
    current: 0.9 mA (Cruz-Camacho et al. 2022)

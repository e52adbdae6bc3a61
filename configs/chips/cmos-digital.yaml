format_version: 1
description: The same crossbars in digital CMOS
extends: mn3ir
standing:
  kind: from-a-paper
  evidence: >-
    Its devices are those of Cruz-Camacho et al. 2022, whose estimates it matches within 0.1%.
    Its error against silicon is unknown.
core:
  neuron:
    area: 110.7756 um2 (Cruz-Camacho et al. 2022)
    delay: 632.341843 ps (Cruz-Camacho et al. 2022)
    energy: 136.12376 fJ (Cruz-Camacho et al. 2022)
    voltage: 0.8 V (Cruz-Camacho et al. 2022)
    current: 98.9041096 uA (Cruz-Camacho et al. 2022)
  synapse:
    area: 1.3824 um2 (Cruz-Camacho et al. 2022)
    delay: 644.160879 ps at 0.8 V (Cruz-Camacho et al. 2022)
    energy: 170.57941 fJ at 0.8 V (Cruz-Camacho et al. 2022)
    voltage: 0.8 V (Cruz-Camacho et al. 2022)
  wire:
    delay: 0.356320564 ps (Cruz-Camacho et al. 2022)
  write:
    energy: 170.57941 fJ (assumed to be that of a read)
    time: 644.160879 ps (assumed to be that of a read)
    endurance: 1e30  # CMOS does not wear out

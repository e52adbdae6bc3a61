format_version: 1
description: The same crossbars in analog CMOS
extends: mn3ir
standing:
  kind: from-a-paper
  evidence: >-
    Its devices are those of Cruz-Camacho et al. 2022, whose estimates it matches within 0.1%.
    Its error against silicon is unknown.
core:
  neuron:
    area: 0.6912 um2 (Cruz-Camacho et al. 2022)
    delay: 1.98848784 ns (Cruz-Camacho et al. 2022)
    energy: 138.28333 fJ (Cruz-Camacho et al. 2022)
    voltage: 0.8 V (Cruz-Camacho et al. 2022)
    current: 395.616438 uA (Cruz-Camacho et al. 2022)
  synapse:
    area: 0.16875 um2 (Cruz-Camacho et al. 2022)
    delay: 18.931193 ps at 0.8 V and 165 uS (Cruz-Camacho et al. 2022)
    energy: 1.92964 fJ at 0.8 V and 165 uS (Cruz-Camacho et al. 2022)
    voltage: 0.8 V (Cruz-Camacho et al. 2022)
  wire:
    delay: 0.207035672 ps (Cruz-Camacho et al. 2022)
  write:
    energy: 1.92964 fJ (assumed to be that of a read)
    time: 18.931193 ps (assumed to be that of a read)
    endurance: 1e30  # CMOS does not wear out

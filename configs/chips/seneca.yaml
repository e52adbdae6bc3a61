# SENECA (Tang et al., Front. Neurosci. 17:1187252, 2023) is a design in GF 22 nm, so its energies
# are synthesis estimates. `spikeloom describe seneca` lists every cost with its source.
format_version: 1
description: An 8 x 8 mesh of SENECA cores, with the published picojoule costs
standing:
  kind: from-a-paper
  evidence: >-
    Its energies are the synthesis estimates of Tang et al. 2023. The gains that its authors
    report for two optimisations are matched within 14%, and for a third within 39%. Its error
    against silicon is unknown.
mesh: {width: 8, height: 8}  # assumed
clock: 200 MHz               # as in SENSIM (Nembhani et al. 2024)
core:
  kind: seneca
  npes: 8                    # Tang et al. 2023
  data_memory: 256 KiB       # assumed

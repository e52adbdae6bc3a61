# `./dev docs` builds this site into build/site. docs/index.md lists the same pages in the same parts.
site_name: Spikeloom
site_dir: build/site
strict: true
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn}
theme:
  name: mkdocs
  color_mode: auto
  navigation_depth: 3
  highlightjs: false  # It would be fetched from another site.
markdown_extensions:
  - sane_lists  # So that the questions of a lab keep their numbers.
  - toc: {permalink: "#"}
nav:
  - Start here:
      - Overview: index.md
      - install.md
      - Tutorial: tutorial.md
      - studio.md
      - glossary.md
      - Course:
          - course/README.md
          - course/1-neuron.md
          - course/2-life.md
          - course/3-mapping.md
          - course/4-seneca.md
          - course/5-spintronics.md
          - course/6-faults.md
          - course/7-learning.md
          - course/8-trust.md
          - course/answers.md
  - Tasks:
      - configuration.md
      - Run a shipped network: [workloads.md, terabrain.md, cortex.md, diehl-cook.md]
      - Run a trained network: [importing.md, nir.md, onnx.md, events.md]
      - Write a network: [networks.md, shapes.md, neuron-programs.md, learning.md]
      - mapping.md
      - sweeps.md
      - search.md
      - calibration.md
      - python.md
      - parallel.md
      - Add your own hardware: [core-kind.md, rtl.md, rtl-adapters.md]
  - Hardware models:
      - chip.md
      - seneca.md
      - firmware.md
      - crossbar.md
      - table-core.md
      - faults.md
      - noc.md
      - topologies.md
      - noc-alone.md
      - technology.md
      - feasibility.md
  - Reference:
      - results.md
      - parameters.md
      - support.md
      - file-formats.md
      - extending.md
      - architecture.md
      - upgrading.md
  - Validation:
      - validation.md
      - agreement.md
      - sensim.md
      - cortex-studies.md
      - performance.md

spikeloom_layer(cores
  SOURCES
    crossbar/converters.cpp
    crossbar/core.cpp
    crossbar/devices.cpp
    crossbar/geometry.cpp
    crossbar/kind.cpp
    crossbar/settings.cpp
    riscv/compressed.cpp
    riscv/elf.cpp
    riscv/hart.cpp
    riscv/instruction.cpp
    riscv/program.cpp
    rtl/answer.cpp
    rtl/core.cpp
    rtl/fatal.cpp
    rtl/image.cpp
    rtl/kind.cpp
    rtl/transactor.cpp
    rtl/vectors.cpp
    seneca/core.cpp
    seneca/datapath.cpp
    seneca/estimate.cpp
    seneca/firmware_configuration.cpp
    seneca/firmware_core.cpp
    seneca/kind.cpp
    seneca/loop_buffer.cpp
    seneca/numerics.cpp
    seneca/peripherals.cpp
    seneca/processor.cpp
    seneca/settings.cpp
    shader/core.cpp
    shader/kind.cpp
    shader/settings.cpp
    stepped/detail/delegator.cpp
    stepped/detail/evaluation_policy.cpp
    stepped/detail/global_selection.cpp
    stepped/detail/pass_loader.cpp
    stepped/health.cpp
    stepped/stepped_core.cpp
    stepped/stepped_core_accounts.cpp
    sync/detail/reduction.cpp
    sync/host.cpp
    sync/progress.cpp
    sync/schedule.cpp
    table/core.cpp
    table/kind.cpp
    table/settings.cpp
    tile/detail/address_map.cpp
    tile/messaging_tile.cpp
    tile/outbox.cpp
    tile/power_settings.cpp
    tile/recording.cpp
    tile/wiring.cpp
  USES spikeloom_mappers spikeloom_memory)

# A layer of its own, so that installing Verilator rebuilds nothing else.
spikeloom_layer(shipped_rtl USES spikeloom_cores)
include(${PROJECT_SOURCE_DIR}/rtl/sources.cmake)
spikeloom_add_rtl_core(spikeloom_shipped_rtl KIND rtl TOP neuron_core SOURCES ${spikeloom_rtl_sources}
  MODELS threshold quantised LANES 1 4 8 OPTIONAL)

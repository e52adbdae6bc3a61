#include "compat/rtl_transactor.hpp"

#include <utility>

#include "cores/rtl/detail/tile_interface.hpp"

namespace spikeloom::rtl {

Transactor::Transactor(const sc_core::sc_module_name& name, const Design& design,
                       const Settings& settings, Clock clock, RandomStream random,
                       std::function<void(const Reply&)> on_reply)
    : sc_module(name) {
  const auto reply = [on_reply = std::move(on_reply)](const Outcome& outcome) {
    on_reply({flits_in(outcome.response), outcome.busy_cycles, outcome.cycles, outcome.failure});
  };
  bench_ = std::make_unique<Bench>(
      "bench", [&] { return make_tile_device(design, settings.lanes); }, settings, clock, random,
      reply);
  bench_->load(tile_loading({}));
}

Transactor::~Transactor() = default;

// NOLINTBEGIN(performance-unnecessary-value-param): these are the released signatures.
void Transactor::configure(std::vector<ConfigurationWrite> writes) {
  bench_->load(tile_loading(writes));
}

void Transactor::exchange(Ticks start, std::vector<Flit> flits, std::size_t most) {
  bench_->exchange(start, tile_exchange(flits, most));
}
// NOLINTEND(performance-unnecessary-value-param)

std::string Transactor::finish() {
  return bench_->finish();
}

void Transactor::record_waveform(const std::string& path) {
  bench_->record_waveform(path);
}

void Transactor::publish_waveform() {
  bench_->publish_waveform();
}

}  // namespace spikeloom::rtl

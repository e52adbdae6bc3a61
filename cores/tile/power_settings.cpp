#include "cores/tile/power_settings.hpp"

#include "base/settings/schema.hpp"

namespace spikeloom {
namespace {

constexpr Bounds<double> any_wait{0, 1000};
constexpr Bounds<double> any_share{0, 1};

void declare_clock_gating(Schema& schema, SleepState& state) {
  constexpr const char* gated = "chip.power.idle=clock-gated";
  schema.quantity({"power.clock_gating.after", "100 ns",
                   "Idle time before a core's clock stops (assumed)", gated},
                  state.after_s, Dimension::time, any_wait);
  schema.quantity({"power.clock_gating.leakage", "60%",
                   "Of a core's static power, what is left without its clock (assumed)", gated,
                   condition::sleeping_cores},
                  state.remaining_share, Dimension::none, any_share);
  schema.cost({"power.clock_gating.wake_time", "5 ns (assumed)", "To start the clock again", gated,
               condition::woken_cores},
              state.wake_time, Dimension::time);
  schema.cost({"power.clock_gating.wake_energy", "2 pJ at 22 nm and 0.8 V and 0.47 mm2 (assumed)",
               "For the same; the area is that of a core", gated},
              state.wake_energy, Dimension::energy);
}

void declare_power_gating(Schema& schema, SleepState& state) {
  constexpr const char* gated = "chip.power.idle=power-gated";
  schema.quantity({"power.power_gating.after", "20 us",
                   "Idle time before a core's supply is cut (assumed)", gated},
                  state.after_s, Dimension::time, any_wait);
  schema.quantity({"power.power_gating.leakage", "10%",
                   "Of a core's static power, what it takes to retain its memory (assumed)", gated,
                   condition::sleeping_cores},
                  state.remaining_share, Dimension::none, any_share);
  schema.cost({"power.power_gating.wake_time", "1 us (assumed)", "To bring the supply back", gated,
               condition::woken_cores},
              state.wake_time, Dimension::time);
  schema.cost({"power.power_gating.wake_energy", "1 nJ at 22 nm and 0.8 V and 0.47 mm2 (assumed)",
               "For the same; the area is that of a core", gated},
              state.wake_energy, Dimension::energy);
}

}  // namespace

void PowerSettings::declare(Schema& schema) {
  schema.choice(
      {"power.idle", "on", "What a core does while it has no work", condition::sleeping_cores},
      idle, {"on", "clock-gated", "power-gated"});
  schema.choice(
      {"power.unused", "idle", "A core that holds nothing is like any idle one, or draws nothing",
       condition::unused_cores},
      unused, {"idle", "off"});
  schema.cost({"power.floor", "", "What a chip draws at all times, beside its parts' leakage"},
              floor, Dimension::power, {0, 1e4});
  declare_clock_gating(schema, clock_gating);
  declare_power_gating(schema, power_gating);
}

const SleepState* PowerSettings::sleep_state() const {
  if (idle == Idle::on) {
    return nullptr;
  }
  return idle == Idle::clock_gated ? &clock_gating : &power_gating;
}

double PowerSettings::idle_share() const {
  const SleepState* sleep = sleep_state();
  return sleep != nullptr ? sleep->remaining_share : 1;
}

}  // namespace spikeloom

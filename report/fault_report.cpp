#include "report/fault_report.hpp"

#include <fmt/core.h>
#include "base/text.hpp"
#include "base/units.hpp"
#include "report/csv.hpp"

namespace spikeloom {

namespace {

struct Totals {
  explicit Totals(const std::vector<Fault>& faults) {
    for (const Fault& fault : faults) {
      ++(fault.kind == FaultKind::none ? healthy_disabled : injected);
      if (fault.struck && fault.detected) {
        ++detected;
        delay_steps += static_cast<double>(fault.detected->step - fault.struck->step);
        delay_s += fault.detected->seconds - fault.struck->seconds;
      }
    }
    delay_steps = ratio(delay_steps, detected);
    delay_s = ratio(delay_s, detected);
  }

  std::uint64_t injected = 0;
  std::uint64_t detected = 0;
  std::uint64_t healthy_disabled = 0;
  double delay_steps = 0;
  double delay_s = 0;
};

}  // namespace

Value describe_faults(const HardwareResults& hardware) {
  const Totals totals(hardware.faults);
  return Value::Map{{"injected", totals.injected},
                    {"detected", totals.detected},
                    {"healthy_disabled", totals.healthy_disabled},
                    {"detection_delay_steps", totals.detected > 0 ? totals.delay_steps : Value()},
                    {"detection_delay_s", totals.detected > 0 ? totals.delay_s : Value()}};
}

std::string format_faults(const HardwareResults& hardware) {
  const Totals totals(hardware.faults);
  std::string text = fmt::format("{} injected", totals.injected);
  if (totals.detected > 0) {
    text += fmt::format(", {} detected after {:.0f} steps ({}) on average", totals.detected,
                        totals.delay_steps, format_quantity(totals.delay_s, Dimension::time));
  }
  if (totals.healthy_disabled > 0) {
    text += fmt::format(", {} disabled", format_count(totals.healthy_disabled, "healthy shader"));
  }
  return text;
}

std::string faults_csv(const HardwareResults& hardware) {
  Csv table({"x", "y", "lane", "kind", "struck_step", "struck_s", "detected_step", "detected_s"});
  for (const Fault& fault : hardware.faults) {
    const Position at = hardware.cores[fault.core].position;
    std::vector<Value> row{at.x, at.y, breaks_one_lane(fault.kind) ? fault.lane : Value(),
                           fault_kind_names()[static_cast<std::size_t>(fault.kind)]};
    for (const std::optional<Moment>& moment : {fault.struck, fault.detected}) {
      row.push_back(moment ? moment->step : Value());
      row.push_back(moment ? moment->seconds : Value());
    }
    table.add_row(row);
  }
  return table.text();
}

}  // namespace spikeloom

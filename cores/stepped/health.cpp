#include "cores/stepped/health.hpp"

#include <algorithm>

namespace spikeloom {

namespace {

bool shows(Fault& fault, Moment now) {
  if (fault.kind == FaultKind::none || now.step < fault.onset.step ||
      now.seconds < fault.onset.seconds || !fault.random.branch(now.step).chance(fault.duty)) {
    return false;
  }
  fault.struck = fault.struck.value_or(now);
  return true;
}

}  // namespace

const std::vector<std::string>& fault_kind_names() {
  static const std::vector<std::string> names{
      "stuck-at-0", "stuck-at-1", "datapath",     "local-memory", "shared-memory",
      "scheduler",  "dead-core",  "weight-flips", "state-flips",  "none"};
  return names;
}

bool Health::is_down(Moment now) {
  return std::ranges::any_of(*faults_, [now](Fault& fault) {
    return (fault.kind == FaultKind::scheduler || fault.kind == FaultKind::dead_core) &&
           shows(fault, now);
  });
}

Lanes Health::lanes(Moment now) {
  std::ranges::fill(outputs_, LaneOutput::healthy);
  bool loses_all = false;
  for (Fault& fault : *faults_) {
    if (fault.kind == FaultKind::shared_memory) {
      loses_all |= shows(fault, now);
    } else if (breaks_one_lane(fault.kind) && shows(fault, now)) {
      outputs_[fault.lane] =
          fault.kind == FaultKind::stuck_at_1 ? LaneOutput::firing : LaneOutput::silent;
    }
  }
  for (std::size_t lane = 0; lane < outputs_.size(); ++lane) {
    outputs_[lane] = loses_all || is_disabled(lane, now.step) ? LaneOutput::silent : outputs_[lane];
  }
  return {outputs_};
}

void Health::disable(std::uint32_t lane, Moment now) {
  if (disabled_from_[lane] != never) {
    return;
  }
  disabled_from_[lane] = now.step + 1;
  bool is_faulty = false;
  for (Fault& fault : *faults_) {
    if (breaks_one_lane(fault.kind) && fault.lane == lane && fault.struck) {
      fault.detected = now;
      is_faulty = true;
    }
  }
  if (!is_faulty) {
    faults_->push_back({.core = faults_->front().core, .lane = lane, .detected = now});
  }
}

}  // namespace spikeloom

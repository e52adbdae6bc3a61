// The rules of configs/plasticity.

#include <map>

#include "base/registry.hpp"
#include "network/plasticity/rule.hpp"

namespace spikeloom {
namespace {

class ShippedRule : public NamedRule {
 public:
  explicit ShippedRule(std::string_view name) : name_(name) {}

  std::shared_ptr<const LearningRule> rule() const override {
    static const std::map<std::string_view, std::string_view> texts{
#include "shipped_rules.inc"
    };
    return parse_rule(std::string(texts.at(name_)), std::string(name_));
  }

 private:
  std::string_view name_;
};

struct Stdp : ShippedRule {
  Stdp() : ShippedRule("stdp") {}
};
struct RewardStdp : ShippedRule {
  RewardStdp() : ShippedRule("reward-stdp") {}
};
struct TraceStdp : ShippedRule {
  TraceStdp() : ShippedRule("trace-stdp") {}
};
struct Homeostasis : ShippedRule {
  Homeostasis() : ShippedRule("homeostasis") {}
};

const Registration<NamedRule, Stdp> stdp_registration("stdp",
                                                      "Pair-based STDP, additive and all-to-all");
const Registration<NamedRule, RewardStdp> reward_stdp_registration(
    "reward-stdp", "STDP into an eligibility trace, which a reward turns into a change");
const Registration<NamedRule, TraceStdp> trace_stdp_registration(
    "trace-stdp", "On a target's spike, each weight moves towards its source's trace");
const Registration<NamedRule, Homeostasis> homeostasis_registration(
    "homeostasis", "An inhibitory weight that grows with its target's rate");

}  // namespace
}  // namespace spikeloom

#pragma once

#include <utility>

namespace spikeloom {

/// Wraps a hook that changes nothing but the values that it is given, so that any thread may call
/// it. `Hook` is the std::function that it is passed as.
template <typename Hook>
struct SelfContained {
  static_assert(
      requires(Hook any) { any.target_type(); },
      "Write SelfContained<InputFilter> or SelfContained<StoreHook>.");

  Hook hook;

  template <typename... Arguments>
  void operator()(Arguments&&... arguments) const {
    hook(std::forward<Arguments>(arguments)...);
  }
};

template <typename Hook>
bool is_self_contained_hook(const Hook& hook) {
  return hook.template target<SelfContained<Hook>>() != nullptr;
}

}  // namespace spikeloom

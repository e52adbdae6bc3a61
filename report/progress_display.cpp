#include "report/progress_display.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/arithmetic.hpp"
#include "base/log.hpp"
#include "base/text.hpp"

namespace spikeloom {

void ProgressDisplay::operator()(std::uint64_t done, std::uint64_t total) {
  const double elapsed =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  // The time until the first call also went to mapping and loading, so it says nothing of the pace.
  if (first_done_ == 0) {
    next_report_s_ = std::max(next_report_s_, elapsed + 1);
    first_done_ = done;
    first_s_ = elapsed;
  }
  if (elapsed < next_report_s_ || done == total || done == first_done_) {
    return;
  }
  next_report_s_ = elapsed + std::clamp(elapsed / 4, 2.0, 60.0);
  log::info(fmt::format("{} of {} done ({:.0f}%), about {:.0f} s left", with_commas(done),
                        with_commas(total), 100 * ratio(done, total),
                        (elapsed - first_s_) * ratio(total - done, done - first_done_)));
}

}  // namespace spikeloom

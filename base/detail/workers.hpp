#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <vector>

#include "base/threads.hpp"

namespace spikeloom {

/// Threads that do jobs for the one that owns them. That thread counts among them, and works on
/// jobs whenever it has to wait for one. Only it may call these functions.
class Workers {
 public:
  /// It can be started again once it is finished, and must outlive the workers.
  class alignas(64) Job {
   public:
    std::function<void()> work;

   private:
    friend class Workers;
    enum class State : std::uint8_t { waiting, running, done };

    /// Returns false if another thread has taken it.
    bool try_run();

    std::atomic<State> state_ = State::done;
    std::exception_ptr failure_;
    bool is_listed_ = false;
  };

  explicit Workers(Threads threads);
  /// Drops the jobs that have not begun, and waits for the rest.
  ~Workers();

  void start(Job& job);
  /// Returns once the job is done, and throws what it has thrown.
  void finish(Job& job);
  /// Calls `work` with each index below `count`, side by side, and returns once all are done.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& work);

  const Threads& threads() const { return threads_; }

 private:
  struct Pool;

  void wait_for(Job& job);
  bool try_run_any();

  Threads threads_;
  std::deque<Job> own_jobs_;    ///< For `for_each`.
  std::unique_ptr<Pool> pool_;  ///< Null until it is needed, since most runs are too small for it.
  std::vector<Job*> listed_;    ///< Among them are all that have not begun.
};

}  // namespace spikeloom

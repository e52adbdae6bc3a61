#include "base/detail/workers.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <thread>
#include <utility>

#ifdef SPIKELOOM_SANITIZE_THREADS
#include <sanitizer/tsan_interface.h>
#endif

namespace spikeloom {
namespace {

// The system's oneTBB is not instrumented, so ThreadSanitizer has to be told how it orders a task.
#ifdef SPIKELOOM_SANITIZE_THREADS
void note_handing_over(void* task) {
  __tsan_release(task);
}
void note_taking_over(void* task) {
  __tsan_acquire(task);
}
#else
void note_handing_over(void* /*task*/) {}
void note_taking_over(void* /*task*/) {}
#endif

}  // namespace

std::size_t available_threads() {
  return tbb::info::default_concurrency();
}

struct Workers::Pool {
  explicit Pool(std::size_t threads)
      : allowance(tbb::global_control::max_allowed_parallelism,
                  std::max(threads, available_threads())),
        arena(static_cast<int>(threads)) {}

  /// Without it, oneTBB would start no more threads than there are processors.
  tbb::global_control allowance;
  tbb::task_arena arena;
  /// Also those whose job another thread has done, since they still look at it.
  std::atomic<std::size_t> tasks = 0;
};

bool Workers::Job::try_run() {
  State expected = State::waiting;
  if (state_.load(std::memory_order_relaxed) != expected ||
      !state_.compare_exchange_strong(expected, State::running, std::memory_order_acquire)) {
    return false;
  }
  try {
    work();
  } catch (...) {
    failure_ = std::current_exception();
  }
  state_.store(State::done, std::memory_order_release);
  return true;
}

Workers::Workers(Threads threads) : threads_(std::move(threads)) {}

Workers::~Workers() {
  for (Job* job : listed_) {
    Job::State expected = Job::State::waiting;
    job->state_.compare_exchange_strong(expected, Job::State::done);
  }
  while (pool_ && pool_->tasks > 0) {
    std::this_thread::yield();
  }
}

void Workers::start(Job& job) {
  job.failure_ = nullptr;
  job.state_.store(Job::State::waiting, std::memory_order_release);
  if (!std::exchange(job.is_listed_, true)) {
    listed_.push_back(&job);
  }
  if (!pool_) {
    pool_ = std::make_unique<Pool>(threads_.count);
    if (threads_.on_start) {
      threads_.on_start();
    }
  }
  ++pool_->tasks;
  note_handing_over(&job);
  pool_->arena.enqueue([&job, &tasks = pool_->tasks] {
    note_taking_over(&job);
    job.try_run();
    --tasks;
  });
}

void Workers::finish(Job& job) {
  wait_for(job);
  if (job.failure_) {
    std::rethrow_exception(job.failure_);
  }
}

void Workers::for_each(std::size_t count, const std::function<void(std::size_t)>& work) {
  own_jobs_.resize(std::max(own_jobs_.size(), count));
  for (std::size_t index = 0; index < count; ++index) {
    own_jobs_[index].work = [&work, index] { work(index); };
    start(own_jobs_[index]);
  }
  // None may still be running when a failure is thrown.
  for (std::size_t index = count; index-- > 0;) {
    wait_for(own_jobs_[index]);
  }
  for (std::size_t index = 0; index < count; ++index) {
    finish(own_jobs_[index]);
  }
}

void Workers::wait_for(Job& job) {
  job.try_run();
  constexpr int patience = 4096;
  for (int looks = 0; job.state_.load(std::memory_order_acquire) != Job::State::done; ++looks) {
    // The job's thread may be waiting for this processor.
    if (!try_run_any() && looks > patience) {
      std::this_thread::yield();
    }
  }
}

/// It takes the newest, since the other threads take the oldest.
bool Workers::try_run_any() {
  while (!listed_.empty()) {
    Job& job = *listed_.back();
    listed_.pop_back();
    job.is_listed_ = false;
    if (job.try_run()) {
      return true;
    }
  }
  return false;
}

}  // namespace spikeloom

#pragma once

#include "network/engine/slice.hpp"

namespace spikeloom {

/// While it lives, a slice uses scratch space that belongs to the present thread.
class ThreadWorkspace {
 public:
  /// `home` is the workspace that the slice was made with.
  ThreadWorkspace(Slice& slice, Workspace& home) : slice_(slice), home_(home), own_(of_thread()) {
    own_.seed = home.seed;
    slice.work_in(own_);
  }
  ThreadWorkspace(const ThreadWorkspace&) = delete;
  ThreadWorkspace& operator=(const ThreadWorkspace&) = delete;
  ~ThreadWorkspace() { slice_.work_in(home_); }

  Workspace& get() const { return own_; }

 private:
  static Workspace& of_thread() {
    thread_local Workspace workspace;
    return workspace;
  }

  Slice& slice_;
  Workspace& home_;
  Workspace& own_;
};

/// Keeps the spikes and readings of an evaluation while their workspace goes on to other slices.
class EvaluationStore {
 public:
  void take_from(Workspace& workspace) {
    spikes_.swap(workspace.spikes);
    readings_.swap(workspace.readings);
  }

 private:
  std::vector<Spike> spikes_;
  std::vector<Reading> readings_;
};

}  // namespace spikeloom

#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

#include "base/index.hpp"
#include "noc/kernel.hpp"

namespace spikeloom {

/// Requests for something that tiles share. They are served by cycle, then source, then sequence,
/// and so never in the order in which SystemC happens to run the tiles.
template <typename Content>
class RequestQueue {
 public:
  struct Request {
    Cycles cycle;
    TileId source;
    std::uint64_t sequence;
    Content content;
  };

  explicit RequestQueue(Clock clock) : clock_(clock) {}

  /// The owner's process waits for this, and then calls `serve_due`.
  const sc_core::sc_event& due() const { return due_; }

  /// `time` may be ahead of the kernel's.
  void add(Ticks time, TileId source, Content content) {
    add({clock_.cycle_at(time), source, ++added_, std::move(content)});
  }

  /// For an owner that numbers its requests itself.
  void add(Request request) {
    heap_.push_back(std::move(request));
    std::ranges::push_heap(heap_, GoesLater{});
    if (!serving_) {
      wake_for_next();
    }
  }

  /// What is served next, or null.
  const Content* peek() const { return heap_.empty() ? nullptr : &heap_.front().content; }

  template <typename Serve>
  void serve_due(Serve serve) {
    serving_ = true;
    while (!heap_.empty() && clock_.after_edge(heap_.front().cycle) <= now()) {
      std::ranges::pop_heap(heap_, GoesLater{});
      const Request request = std::move(heap_.back());
      heap_.pop_back();
      serve(request);
    }
    serving_ = false;
    wake_for_next();
  }

 private:
  struct GoesLater {
    bool operator()(const Request& a, const Request& b) const {
      return std::tie(a.cycle, a.source, a.sequence) > std::tie(b.cycle, b.source, b.sequence);
    }
  };

  void wake_for_next() {
    if (!heap_.empty()) {
      due_.notify(delay_until(clock_.after_edge(heap_.front().cycle)));
    }
  }

  Clock clock_;
  std::vector<Request> heap_;
  std::uint64_t added_ = 0;
  bool serving_ = false;
  sc_core::sc_event due_;
};

}  // namespace spikeloom

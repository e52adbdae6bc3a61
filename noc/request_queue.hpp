#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <utility>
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
    const std::uint32_t slot = keep(std::move(request.content));
    heap_.emplace_back();
    sift_up(heap_.size() - 1, {request.cycle, request.source, slot, request.sequence});
    if (!serving_) {
      wake_for_next();
    }
  }

  /// What is served next, or null.
  const Content* peek() const { return heap_.empty() ? nullptr : &contents_[heap_.front().slot]; }

  template <typename Serve>
  void serve_due(Serve serve) {
    serve_while([](Ticks time) { return time <= now(); }, serve);
  }

  /// It goes on with later requests, ahead of the kernel, until another process has work.
  template <typename Serve>
  void serve_ahead(Serve serve) {
    serve_while([](Ticks time) { return time <= now() || time < Kernel::quiet_until(); }, serve);
  }

 private:
  /// A request without its content, which stays in its slot while this moves in the heap.
  struct Ticket {
    Cycles cycle = 0;
    TileId source;
    std::uint32_t slot = 0;
    std::uint64_t sequence = 0;

    bool comes_before(const Ticket& other) const {
      if (cycle != other.cycle) [[likely]] {
        return cycle < other.cycle;
      }
      return std::tie(source, sequence) < std::tie(other.source, other.sequence);
    }
  };

  /// Returns its slot.
  std::uint32_t keep(Content&& content) {
    if (unused_.empty()) {
      contents_.push_back(std::move(content));
      return static_cast<std::uint32_t>(contents_.size() - 1);
    }
    const std::uint32_t slot = unused_.back();
    unused_.pop_back();
    contents_[slot] = std::move(content);
    return slot;
  }

  void sift_up(std::size_t hole, Ticket ticket) {
    for (; hole > 0 && ticket.comes_before(heap_[(hole - 1) / 2]); hole = (hole - 1) / 2) {
      heap_[hole] = heap_[(hole - 1) / 2];
    }
    heap_[hole] = ticket;
  }

  /// Unlike std::pop_heap, it picks each child without a branch, which the host would mispredict.
  Request pop() {
    const Ticket first = heap_.front();
    const std::size_t last = heap_.size() - 1;
    std::size_t hole = 0;
    for (std::size_t child = 1; child < last; child = 2 * hole + 1) {
      child += static_cast<std::size_t>(heap_[child + 1].comes_before(heap_[child]));
      heap_[std::exchange(hole, child)] = heap_[child];
    }
    if (hole != last) {
      sift_up(hole, heap_[last]);
    }
    heap_.pop_back();
    unused_.push_back(first.slot);
    return {first.cycle, first.source, first.sequence, std::move(contents_[first.slot])};
  }

  template <typename Serve>
  void serve_while(auto may_serve_at, Serve serve) {
    serving_ = true;
    while (!heap_.empty() && may_serve_at(clock_.after_edge(heap_.front().cycle))) {
      serve(pop());
    }
    serving_ = false;
    wake_for_next();
  }

  void wake_for_next() {
    if (!heap_.empty()) {
      due_.notify(delay_until(clock_.after_edge(heap_.front().cycle)));
    }
  }

  Clock clock_;
  std::vector<Ticket> heap_;
  std::vector<Content> contents_;
  std::vector<std::uint32_t> unused_;  ///< Slots.
  std::uint64_t added_ = 0;
  bool serving_ = false;
  sc_core::sc_event due_;
};

}  // namespace spikeloom

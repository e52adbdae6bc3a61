// The only file that sees MPI. It is built as a module of its own.

#include <mpi.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <stdexcept>

#include "base/ranks.hpp"

namespace spikeloom::cli {
namespace {

/// A message's size goes in one piece with its start, which is nearly always all of it.
using Size = std::uint64_t;
constexpr std::size_t longest_start = 4000;

class MpiRanks : public Ranks {
 public:
  MpiRanks() {
    MPI_Init(nullptr, nullptr);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    for (int rank = 0; rank < size_; ++rank) {
      if (rank != rank_) {
        others_.push_back(rank);
      }
    }
    sent_.resize(size_);
    got_.assign(size_, std::string(sizeof(Size) + longest_start, '\0'));
  }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;
  ~MpiRanks() override { MPI_Finalize(); }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  std::vector<std::string> exchange(std::vector<std::string> messages) override {
    exchange_starts(messages);
    std::vector<std::string> received(size_);
    for (const int rank : others_) {
      Size size = 0;
      std::memcpy(&size, got_[rank].data(), sizeof size);
      received[rank].assign(got_[rank], sizeof size, std::min(size, longest_start));
      received[rank].resize(size);
      if (const int rest = rest_of(received[rank]); rest > 0) {
        receive(&received[rank][longest_start], rest, rank);
      }
      if (const int rest = rest_of(messages[rank]); rest > 0) {
        send(&messages[rank][longest_start], rest, rank);
      }
    }
    wait_for_all();
    received[rank_] = std::move(messages[rank_]);
    return received;
  }

 private:
  static int rest_of(const std::string& message) {
    if (message.size() > std::numeric_limits<int>::max()) {
      throw std::length_error("a message between ranks is over 2 GiB");
    }
    return static_cast<int>(message.size()) - static_cast<int>(longest_start);
  }

  void exchange_starts(const std::vector<std::string>& messages) {
    for (const int rank : others_) {
      const Size size = messages[rank].size();
      sent_[rank].assign(reinterpret_cast<const char*>(&size), sizeof size);
      sent_[rank].append(messages[rank], 0, longest_start);
      send(sent_[rank].data(), static_cast<int>(sent_[rank].size()), rank);
      receive(got_[rank].data(), static_cast<int>(got_[rank].size()), rank);
    }
    wait_for_all();
  }

  void send(const char* bytes, int count, int rank) {
    MPI_Isend(bytes, count, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &requests_.emplace_back());
  }
  void receive(char* bytes, int most, int rank) {
    MPI_Irecv(bytes, most, MPI_BYTE, rank, 0, MPI_COMM_WORLD, &requests_.emplace_back());
  }
  void wait_for_all() {
    MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
  }

  int rank_ = 0;
  int size_ = 0;
  std::vector<int> others_;
  // By rank: a size and a start.
  std::vector<std::string> sent_;
  std::vector<std::string> got_;
  std::vector<MPI_Request> requests_;
};

}  // namespace
}  // namespace spikeloom::cli

extern "C" spikeloom::Ranks* spikeloom_start_mpi() {
  return new spikeloom::cli::MpiRanks;
}

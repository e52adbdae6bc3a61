// The only file that sees MPI. It is built as a module of its own.

#include <mpi.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <limits>
#include <stdexcept>

#include "base/ranks.hpp"

namespace spikeloom::cli {
namespace {

/// Most messages are a few times and nothing else, and go whole with their size.
struct Envelope {
  std::uint64_t size = 0;
  std::array<char, 120> start{};
};

class MpiRanks : public Ranks {
 public:
  MpiRanks() {
    MPI_Init(nullptr, nullptr);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;
  ~MpiRanks() override { MPI_Finalize(); }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  std::vector<std::string> exchange(std::vector<std::string> messages) override {
    std::vector<Envelope> sent(size_);
    std::vector<Envelope> got(size_);
    for (int rank = 0; rank < size_; ++rank) {
      sent[rank].size = messages[rank].size();
      messages[rank].copy(sent[rank].start.data(), sent[rank].start.size());
    }
    MPI_Alltoall(sent.data(), sizeof(Envelope), MPI_BYTE, got.data(), sizeof(Envelope), MPI_BYTE,
                 MPI_COMM_WORLD);

    std::vector<std::string> received(size_);
    std::vector<MPI_Request> requests;
    for (int rank = 0; rank < size_; ++rank) {
      received[rank].assign(got[rank].start.data(), got[rank].start.size());
      received[rank].resize(got[rank].size);
      if (const int rest = rest_of(received[rank]); rest > 0) {
        MPI_Irecv(&received[rank][got[rank].start.size()], rest, MPI_BYTE, rank, 0, MPI_COMM_WORLD,
                  &requests.emplace_back());
      }
      if (const int rest = rest_of(messages[rank]); rest > 0) {
        MPI_Isend(&messages[rank][sent[rank].start.size()], rest, MPI_BYTE, rank, 0, MPI_COMM_WORLD,
                  &requests.emplace_back());
      }
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    return received;
  }

 private:
  static int rest_of(const std::string& message) {
    if (message.size() > std::numeric_limits<int>::max()) {
      throw std::length_error("a message between ranks is over 2 GiB");
    }
    return static_cast<int>(message.size()) - static_cast<int>(Envelope{}.start.size());
  }

  int rank_ = 0;
  int size_ = 0;
};

}  // namespace
}  // namespace spikeloom::cli

extern "C" spikeloom::Ranks* spikeloom_start_mpi() {
  return new spikeloom::cli::MpiRanks;
}

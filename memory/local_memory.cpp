#include "memory/local_memory.hpp"

namespace spikeloom {

LocalMemory::LocalMemory(Ledger& ledger, std::uint64_t width_bits, const Cost& read_bit,
                         const Cost& write_bit, Cycles word_cycles)
    : width_bits_(width_bits),
      word_cycles_(word_cycles),
      read_bit_(ledger.list({"local_memory", "bit read", read_bit})),
      write_bit_(ledger.list({"local_memory", "bit written", write_bit})) {}

}  // namespace spikeloom

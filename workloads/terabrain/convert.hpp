#pragma once

#include <optional>
#include "workloads/terabrain/connections.hpp"
#include "workloads/terabrain/edge_stream.hpp"

namespace spikeloom::terabrain {

struct Converted {
  std::int64_t neurons = 0;
  std::int64_t connections = 0;
};

/// Sorts a listing of any size into a forward file, with about `memory` bytes. Without `neurons`,
/// the highest number that it names is the last.
Converted convert(const FileName& input, Listing listing, std::optional<std::int64_t> neurons,
                  double memory, const std::string& output);

Converted write_forward_file(const Connections& connections, const std::string& output);

}  // namespace spikeloom::terabrain

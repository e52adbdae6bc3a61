#pragma once

#include "base/large_file.hpp"
#include "workloads/terabrain/connections.hpp"

namespace spikeloom::terabrain {

/// Reads a forward file's lists as they are needed. Throws InputError for another kind of file, or
/// one that is cut short. docs/terabrain.md has the format.
std::shared_ptr<const Connections> open_forward_file(const FileName& file, InputFiles& files);

/// Writes a forward file as its connections come. It appears only once it is whole.
class ForwardWriter {
 public:
  /// Throws InputError if the disk has no room.
  ForwardWriter(const std::string& path, std::int64_t neurons, std::int64_t connections);

  /// Sources must not descend.
  void add(std::uint32_t source, std::uint32_t target);
  void finish();

 private:
  void start_lists_through(std::int64_t neuron);
  void flush();

  LargeFile file_;
  std::int64_t neurons_;
  std::uint64_t checksum_ = 0;
  std::vector<std::uint64_t> starts_;
  std::vector<std::uint32_t> targets_;
  std::uint64_t starts_written_ = 0;
  std::uint64_t targets_written_ = 0;
};

}  // namespace spikeloom::terabrain

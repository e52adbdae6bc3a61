#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "base/input_files.hpp"

namespace spikeloom {

/// Reads a file or a pipe of any size from start to end, and unpacks it if it is gzipped. What a
/// call returns lasts until the next call. All calls throw InputError for what cannot be read.
class InputStream {
 public:
  enum class Gzip : std::uint8_t { unpack, keep };

  explicit InputStream(FileName file, Gzip gzip = Gzip::unpack);
  InputStream(const InputStream&) = delete;
  InputStream& operator=(const InputStream&) = delete;
  ~InputStream();

  const FileName& file() const { return file_; }
  const std::string& path() const { return file_.path; }
  /// False for a pipe.
  bool can_be_read_again() const;
  bool is_gzipped() const;
  /// How many unpacked bytes have been taken.
  std::uint64_t position() const { return position_; }

  /// The next bytes, which stay to be taken. There are fewer only at the end.
  std::string_view peek(std::size_t size);
  bool is_at_end() { return peek(1).empty(); }
  std::string_view take(std::size_t size);
  void skip(std::uint64_t size);
  /// Some of the records of this size that fill the rest of the file, or none at its end.
  std::string_view take_records(std::size_t bytes_each);
  /// The next records of this size, at least one and at most `most`.
  std::string_view take_up_to(std::uint64_t most, std::size_t bytes_each);
  std::string take_rest(std::size_t largest = largest_file);

  /// SHA-256 of the whole file as it is stored. Nothing more can be taken afterwards.
  std::string finish_hash();

  /// Refuses the file as damaged at this position, unless the condition holds.
  void check(bool holds, std::string_view cause) const;

 private:
  class Source;

  FileName file_;
  std::unique_ptr<Source> source_;
  std::string buffer_;
  std::size_t taken_ = 0;  ///< Of the buffer.
  std::uint64_t position_ = 0;
};

}  // namespace spikeloom

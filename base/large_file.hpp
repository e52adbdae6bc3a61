#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include "base/input_files.hpp"
#include "base/temporary_file.hpp"

namespace spikeloom {

/// A file that is read or written in parts.
class LargeFile {
 public:
  /// Throws InputError if it cannot be read.
  static LargeFile open(const FileName& file);
  /// A hidden file beside `path`. It is removed unless it is published as that.
  static LargeFile temporary(const std::string& path);
  /// The released name of `temporary`.
  static LargeFile draft(const std::string& path) { return temporary(path); }

  LargeFile(LargeFile&& other) noexcept;
  LargeFile& operator=(LargeFile&&) = delete;
  ~LargeFile();

  const std::string& path() const { return path_; }
  std::uint64_t size() const;

  /// Throws InputError if the file ends too early.
  template <typename T>
  void read(std::uint64_t offset, std::span<T> items) const {
    read_bytes(offset, std::as_writable_bytes(items));
  }
  /// Asks for a part early, so that the disk can work on many at once.
  void expect(std::uint64_t offset, std::uint64_t bytes) const;

  template <typename T>
  void write(std::uint64_t offset, std::span<T> items) const {
    write_bytes(offset, std::as_bytes(items));
  }
  void publish();

 private:
  LargeFile(int descriptor, std::string path) : descriptor_(descriptor), path_(std::move(path)) {}

  void read_bytes(std::uint64_t offset, std::span<std::byte> bytes) const;
  void write_bytes(std::uint64_t offset, std::span<const std::byte> bytes) const;

  int descriptor_;
  std::string path_;
  std::optional<TemporaryFile> temporary_;
};

}  // namespace spikeloom

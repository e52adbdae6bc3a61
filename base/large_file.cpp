#include "base/large_file.hpp"
#include "base/confinement.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>
#include <filesystem>
#include <system_error>
#include <utility>

namespace spikeloom {

LargeFile LargeFile::open(const FileName& file) {
  check_may_read(file);
  if (std::error_code unreadable; !std::filesystem::is_regular_file(file.path, unreadable) ||
                                  access(file.path.c_str(), R_OK) != 0) {
    throw InputError(file.named_at, fmt::format("'{}' is not a readable file", file.path),
                     "Check its path and permissions.");
  }
  return {::open(file.path.c_str(), O_RDONLY | O_CLOEXEC), file.path};
}

LargeFile LargeFile::temporary(const std::string& path) {
  check_may_write(path);
  TemporaryFile temporary(path);
  LargeFile file(::open(temporary.path().c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666),
                 path);
  if (file.descriptor_ < 0) {
    throw InputError({path}, "no file can be made in this folder",
                     "Name a folder that exists and is writable.");
  }
  file.temporary_.emplace(std::move(temporary));
  return file;
}

LargeFile::LargeFile(LargeFile&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)),
      path_(std::move(other.path_)),
      temporary_(std::move(other.temporary_)) {}

LargeFile::~LargeFile() {
  if (descriptor_ >= 0) {
    close(descriptor_);
  }
}

std::uint64_t LargeFile::size() const {
  struct stat status{};
  fstat(descriptor_, &status);
  return status.st_size;
}

void LargeFile::expect(std::uint64_t offset, std::uint64_t bytes) const {
  if (bytes > 0) {
    posix_fadvise(descriptor_, static_cast<off_t>(offset), static_cast<off_t>(bytes),
                  POSIX_FADV_WILLNEED);
  }
}

void LargeFile::read_bytes(std::uint64_t offset, std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count <= 0) {
      throw InputError({path_}, fmt::format("the file cannot be read at byte {}", offset),
                       "It is cut short or damaged. Write or copy it again.");
    }
    offset += count;
    bytes = bytes.subspan(count);
  }
}

void LargeFile::write_bytes(std::uint64_t offset, std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count <= 0) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + path_);
    }
    offset += count;
    bytes = bytes.subspan(count);
  }
}

void LargeFile::publish() {
  if (temporary_) {
    temporary_->publish();
  }
}

}  // namespace spikeloom

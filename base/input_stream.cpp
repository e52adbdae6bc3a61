#include "base/input_stream.hpp"

#include <fmt/core.h>
#include <openssl/evp.h>
#include <openssl/sha.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <utility>

#include "base/confinement.hpp"
#include "base/detail/file_content.hpp"

namespace spikeloom {
namespace {

constexpr std::size_t stream_chunk_size = std::size_t{1} << 16;

std::string remedy_for_missing(std::string_view path) {
  // The shipped workloads read their images from there.
  if (path.starts_with("/usr/share/datasets/fashion-mnist/")) {
    return "Install Debian's package dataset-fashion-mnist, or name your own copy of that file.";
  }
  return "Check the path. In a YAML file, a path is relative to that file.";
}

[[noreturn]] void cannot_read(const FileName& file) {
  const std::string cause = fmt::format("cannot read '{}': {}", file.path, std::strerror(errno));
  throw InputError(file.named_at, cause, remedy_for_missing(file.path));
}

std::FILE* open_to_read(const FileName& file) {
  check_may_read(file);
  std::FILE* stream = std::fopen(file.path.c_str(), "rb");
  if (stream == nullptr) {
    cannot_read(file);
  }
  return stream;
}

}  // namespace

/// The file's content, chunk by chunk.
class InputStream::Source {
 public:
  Source(const FileName& file, Gzip gzip) : file_(file), stream_(open_to_read(file)) {
    EVP_DigestInit_ex(hash_.get(), EVP_sha256(), nullptr);
    read_stored();
    // Without the third byte, an N-MNIST event at x = 31 and y = 139 would look like this.
    is_gzipped_ = gzip == Gzip::unpack && pending_.starts_with("\x1F\x8B\x08");
    if (is_gzipped_) {
      constexpr int gzip_framing = 16;
      inflateInit2(&unpacking_, gzip_framing + MAX_WBITS);
    }
  }
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source() { inflateEnd(&unpacking_); }

  bool is_gzipped() const { return is_gzipped_; }

  /// Empty at the end.
  std::string_view next() {
    while (!pending_.empty() || read_stored() || is_within_archive_) {
      const std::string_view made = is_gzipped_ ? unpack() : std::exchange(pending_, {});
      if (!made.empty()) {
        return made;
      }
    }
    return {};
  }

  std::string finish_hash() {
    while (read_stored()) {
    }
    std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
    EVP_DigestFinal_ex(hash_.get(), digest.data(), nullptr);
    return to_hexadecimal(digest);
  }

 private:
  struct Close {
    void operator()(std::FILE* stream) const { std::fclose(stream); }
  };

  bool read_stored() {
    pending_ = {stored_.data(), std::fread(stored_.data(), 1, stored_.size(), stream_.get())};
    if (std::ferror(stream_.get()) != 0) {
      cannot_read(file_);
    }
    EVP_DigestUpdate(hash_.get(), pending_.data(), pending_.size());
    return !pending_.empty();
  }

  std::string_view unpack() {
    unpacking_.next_in =
        reinterpret_cast<Bytef*>(stored_.data() + (pending_.data() - stored_.data()));
    unpacking_.avail_in = static_cast<uInt>(pending_.size());
    unpacking_.next_out = reinterpret_cast<Bytef*>(unpacked_.data());
    unpacking_.avail_out = static_cast<uInt>(unpacked_.size());
    const int status = inflate(&unpacking_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError({file_.path}, "the gzip data is damaged or cut short",
                       "Copy the file again.");
    }
    pending_.remove_prefix(pending_.size() - unpacking_.avail_in);
    const std::size_t made = unpacked_.size() - unpacking_.avail_out;
    is_within_archive_ = status == Z_OK;
    if (!is_within_archive_) {
      inflateReset(&unpacking_);  // A gzip file may be several archives end to end.
    }
    return {unpacked_.data(), made};
  }

  const FileName& file_;
  std::unique_ptr<std::FILE, Close> stream_;
  std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> hash_{EVP_MD_CTX_new(), EVP_MD_CTX_free};
  std::array<char, stream_chunk_size> stored_;
  std::array<char, stream_chunk_size> unpacked_;
  std::string_view pending_;  ///< What is left of `stored_`.
  z_stream unpacking_{};
  bool is_gzipped_ = false;
  bool is_within_archive_ = false;
};

InputStream::InputStream(FileName file, Gzip gzip)
    : file_(std::move(file)), source_(std::make_unique<Source>(file_, gzip)) {}

InputStream::~InputStream() = default;

bool InputStream::can_be_read_again() const {
  std::error_code unknown;
  return std::filesystem::is_regular_file(path(), unknown);
}

bool InputStream::is_gzipped() const {
  return source_->is_gzipped();
}

std::string_view InputStream::peek(std::size_t size) {
  while (buffer_.size() - taken_ < size) {
    const std::string_view more = source_->next();
    if (more.empty()) {
      break;
    }
    buffer_.erase(0, std::exchange(taken_, 0));
    append_within_limit(buffer_, more, path());
  }
  return std::string_view(buffer_).substr(taken_, size);
}

std::string_view InputStream::take(std::size_t size) {
  const std::string_view bytes = peek(size);
  check(bytes.size() == size, "the file ends too early");
  taken_ += size;
  position_ += size;
  return bytes;
}

void InputStream::skip(std::uint64_t size) {
  while (size > 0) {
    size -= take_up_to(size, 1).size();
  }
}

std::string_view InputStream::take_records(std::size_t bytes_each) {
  if (is_at_end()) {
    return {};
  }
  const std::size_t whole = peek(stream_chunk_size + bytes_each).size() / bytes_each;
  check(whole > 0, "the file ends within an event");
  return take(whole * bytes_each);
}

std::string_view InputStream::take_up_to(std::uint64_t most, std::size_t bytes_each) {
  return take(std::min<std::uint64_t>(most, 1 + stream_chunk_size / bytes_each) * bytes_each);
}

std::string InputStream::take_rest(std::size_t largest) {
  std::string bytes;
  std::error_code is_pipe;
  if (const std::uintmax_t size = std::filesystem::file_size(path(), is_pipe); !is_pipe) {
    check_content_size(size, path(), largest);
    reserve_content(bytes, size, path());
  }
  while (!is_at_end()) {
    append_within_limit(bytes, take(buffer_.size() - taken_), path(), largest);
  }
  return bytes;
}

std::string InputStream::finish_hash() {
  return source_->finish_hash();
}

void InputStream::check(bool holds, std::string_view cause) const {
  if (!holds) {
    throw InputError({path()}, fmt::format("{} (at byte {})", cause, position_),
                     "The file is damaged or cut short. Write or copy it again.");
  }
}

}  // namespace spikeloom

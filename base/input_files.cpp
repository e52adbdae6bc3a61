#include "base/input_files.hpp"

#include <fmt/core.h>
#include <openssl/sha.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "base/host_limits.hpp"
#include "base/text_encoding.hpp"
#include "base/units.hpp"

namespace spikeloom {
namespace {

using Chunk = std::array<char, std::size_t{1} << 16>;

[[noreturn]] void cannot_read(const FileName& file) {
  throw InputError(file.named_at,
                   fmt::format("cannot read '{}': {}", file.path, std::strerror(errno)),
                   "Check the path. In a YAML file, a path is relative to that file.");
}

void check_size(std::uintmax_t size, const std::string& path, std::size_t largest) {
  if (size > largest) {
    throw InputError({path},
                     "the file holds more than " +
                         format_quantity(static_cast<double>(largest), Dimension::memory),
                     "Check that it is the right file, or use a smaller part of the data.");
  }
}

void make_room(std::string& bytes, std::size_t size, const std::string& path) {
  // Reading it makes at least one copy.
  require_memory(2 * static_cast<double>(size), {path}, "Use a smaller part of the data.");
  bytes.reserve(size);
}

struct Close {
  void operator()(std::FILE* stream) const { std::fclose(stream); }
};

std::string read_stored(const FileName& file, std::size_t largest) {
  const std::unique_ptr<std::FILE, Close> stream(std::fopen(file.path.c_str(), "rb"));
  if (!stream) {
    cannot_read(file);
  }
  std::string bytes;
  std::error_code is_stream;
  if (const std::uintmax_t size = std::filesystem::file_size(file.path, is_stream); !is_stream) {
    check_size(size, file.path, largest);
    make_room(bytes, size, file.path);
  }
  Chunk chunk;
  while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), stream.get())) {
    append_within_limit(bytes, {chunk.data(), size}, file.path, largest);
  }
  if (std::ferror(stream.get()) != 0) {
    cannot_read(file);
  }
  return bytes;
}

std::string gunzip(std::string& packed, const std::string& path, std::size_t largest) {
  constexpr int gzip_framing = 16;
  z_stream stream{};
  inflateInit2(&stream, gzip_framing + MAX_WBITS);
  const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());

  std::string bytes;
  Chunk chunk;
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError({path}, "the gzip data is damaged or cut short", "Copy the file again.");
    }
    append_within_limit(bytes, {chunk.data(), chunk.size() - stream.avail_out}, path, largest);
    if (status == Z_STREAM_END) {
      if (stream.avail_in == 0) {
        return bytes;
      }
      inflateReset(&stream);  // A gzip file may be several archives end to end.
    }
  }
}

}  // namespace

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  std::string hex;
  for (const unsigned char byte : digest) {
    hex += fmt::format("{:02x}", byte);
  }
  return hex;
}

void append_within_limit(std::string& bytes, std::string_view more, const std::string& path,
                         std::size_t largest) {
  const std::size_t size = bytes.size() + more.size();
  check_size(size, path, largest);
  if (size > bytes.capacity()) {
    make_room(bytes, std::max(size, 2 * bytes.capacity()), path);
  }
  bytes.append(more);
}

std::string InputFiles::read_bytes(const FileName& file, std::size_t largest) {
  std::string bytes = read_stored(file, largest);
  note(file.path, bytes);
  if (bytes.starts_with("\x1F\x8B")) {
    return gunzip(bytes, file.path, largest);
  }
  return bytes;
}

void InputFiles::note(const std::string& path, std::string_view part) {
  std::error_code unresolved;
  const std::string absolute = std::filesystem::canonical(path, unresolved);
  hashes_[unresolved ? path : absolute] = sha256(part);
}

std::string InputFiles::read_text(const FileName& file, std::size_t largest) {
  return decode_text(read_bytes(file, largest), file.path);
}

std::vector<std::string> hashes_of_data(const std::map<std::string, std::string>& hashes) {
  std::vector<std::string> of_data;
  for (const auto& [path, hash] : hashes) {
    if (!path.ends_with(".yaml")) {
      of_data.push_back(hash);
    }
  }
  return of_data;
}

}  // namespace spikeloom

#include "base/input_files.hpp"

#include <openssl/sha.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <limits>

#include "base/detail/file_content.hpp"
#include "base/input_stream.hpp"
#include "base/text_encoding.hpp"

namespace spikeloom {
namespace {

std::string absolute_if_known(const std::string& path) {
  std::error_code unresolved;
  const std::string absolute = std::filesystem::canonical(path, unresolved);
  return unresolved ? path : absolute;
}

}  // namespace

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return to_hexadecimal(digest);
}

void append_within_limit(std::string& bytes, std::string_view more, const std::string& path,
                         std::size_t largest) {
  const std::size_t size = bytes.size() + more.size();
  check_content_size(size, path, largest);
  if (size > bytes.capacity()) {
    reserve_content(bytes, std::max(size, 2 * bytes.capacity()), path);
  }
  bytes.append(more);
}

std::string InputFiles::read_bytes(const FileName& file, std::size_t largest) {
  InputStream stream(file);
  std::string bytes = stream.take_rest(largest);
  note_stream(stream);
  return bytes;
}

std::string InputFiles::read_as_stored(const FileName& file) {
  InputStream stream(file, InputStream::Gzip::keep);
  std::string bytes = stream.take_rest(std::numeric_limits<std::size_t>::max());
  note_stream(stream);
  return bytes;
}

void InputFiles::note(const std::string& path, std::string_view part) {
  hashes_[absolute_if_known(path)] = sha256(part);
}

void InputFiles::note_stream(InputStream& stream) {
  hashes_[absolute_if_known(stream.path())] = stream.finish_hash();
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

void InputFiles::add_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    if (std::ranges::find(warnings_, warning) == warnings_.end()) {
      warnings_.push_back(warning);
    }
  }
}

}  // namespace spikeloom

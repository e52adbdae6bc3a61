#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace spikeloom {

/// A file's path, and the place that named it.
struct FileName {
  std::string path;
  Location named_at;

  explicit operator bool() const { return !path.empty(); }
};

/// In hexadecimal.
std::string sha256(std::string_view bytes);

inline constexpr std::size_t largest_file = std::size_t{1} << 31;

/// Grows a file's content as it is read or unpacked. Throws InputError past `largest` bytes, or
/// past this computer's memory.
void append_within_limit(std::string& bytes, std::string_view more, const std::string& path,
                         std::size_t largest = largest_file);

class InputStream;

/// Reads the user's files, and remembers what was read for a run's provenance.
class InputFiles {
 public:
  /// The file's content, unpacked if it is gzipped.
  std::string read_bytes(const FileName& file, std::size_t largest = largest_file);
  /// The same, as UTF-8 with "\n" line ends.
  std::string read_text(const FileName& file, std::size_t largest = largest_file);
  /// Never unpacked, for raw numbers that may begin as a gzip file does. Only memory limits it.
  std::string read_as_stored(const FileName& file);
  /// For a file that is too large to read whole: notes the hash of a part that vouches for the
  /// rest.
  void note(const std::string& path, std::string_view part);
  /// For a file that was read in parts: notes the hash of all of it.
  void note_stream(InputStream& stream);

  /// SHA-256 of each file as it is stored, by absolute path.
  const std::map<std::string, std::string>& hashes() const { return hashes_; }

  /// For what had to be guessed about a file.
  void add_warnings(const std::vector<std::string>& warnings);
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  std::map<std::string, std::string> hashes_;
  std::vector<std::string> warnings_;
};

/// Those of `InputFiles::hashes` that are not of YAML, which counts only through its settings.
std::vector<std::string> hashes_of_data(const std::map<std::string, std::string>& hashes);

}  // namespace spikeloom

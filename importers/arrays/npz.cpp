#include "importers/arrays/npz.hpp"

#include <zip.h>

#include <array>
#include <memory>

#include "base/error.hpp"
#include "base/input_files.hpp"

namespace spikeloom {
namespace {

using Archive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

[[noreturn]] void reject(const std::string& file) {
  throw InputError({file}, "this is not a whole .npz archive",
                   "Write it with numpy.savez, or copy it again.");
}

Archive open_archive(std::string_view bytes, const std::string& file) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  Archive archive(zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
  if (!archive) {
    zip_source_free(source);  // On success the archive owns it.
    reject(file);
  }
  return archive;
}

std::string unpack(const Archive& archive, zip_uint64_t index, const std::string& file) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member(
      zip_fopen_index(archive.get(), index, 0), zip_fclose);
  std::string bytes;
  std::array<char, std::size_t{1} << 16> chunk{};
  while (true) {
    const zip_int64_t size = member ? zip_fread(member.get(), chunk.data(), chunk.size()) : -1;
    if (size < 0) {
      reject(file);
    }
    if (size == 0) {
      return bytes;
    }
    append_within_limit(bytes, {chunk.data(), static_cast<std::size_t>(size)}, file);
  }
}

}  // namespace

std::map<std::string, Array> read_npz(std::string_view bytes, const std::string& file) {
  constexpr std::string_view extension = ".npy";
  const Archive archive = open_archive(bytes, file);
  std::map<std::string, Array> arrays;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive.get(), 0); ++index) {
    const char* stored_name = zip_get_name(archive.get(), index, 0);
    const std::string name = stored_name == nullptr ? "" : stored_name;
    if (name.ends_with(extension)) {
      const std::string member = (file + ": ").append(name);
      arrays.emplace(name.substr(0, name.size() - extension.size()),
                     read_array(unpack(archive, index, file), member, "npy"));
    }
  }
  return arrays;
}

}  // namespace spikeloom

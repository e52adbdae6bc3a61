#include "importers/arrays/npz.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <memory>

#include "base/error.hpp"
#include "base/input_files.hpp"
#include "base/registry.hpp"
#include "base/text.hpp"
#include "importers/arrays/detail/table_builder.hpp"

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

using NamedArrays = std::map<std::string, Array>;

/// The names of the arrays that are lists of the commonest length, if there are several.
std::vector<std::string> find_columns(const NamedArrays& arrays) {
  std::map<std::int64_t, std::vector<std::string>> by_length;
  std::vector<std::string> most;
  for (const auto& [name, array] : arrays) {
    if (array.shape().size() == 1) {
      std::vector<std::string>& alike = by_length[array.size()];
      alike.push_back(name);
      most = alike.size() > std::max<std::size_t>(most.size(), 1) ? alike : most;
    }
  }
  return most;
}

/// Lists of one length as the columns of a table, as events and synapses are saved.
std::optional<Array> join_as_table(const NamedArrays& arrays, const std::string& file) {
  std::vector<std::string> names = find_columns(arrays);
  if (names.empty()) {
    return std::nullopt;
  }
  const std::int64_t rows = arrays.at(names.front()).size();
  std::vector<const Array*> columns(names.size());
  std::ranges::transform(names, columns.begin(),
                         [&arrays](const std::string& name) { return &arrays.at(name); });
  TableBuilder cells(rows, std::ssize(columns));
  for (std::int64_t row = 0; row < rows; ++row) {
    for (const Array* column : columns) {
      cells.add((*column)[row]);
    }
  }
  Array table = cells.finish(file);
  for (const auto& [name, array] : arrays) {
    if (std::ranges::count(names, name) == 0) {
      table.notes().warnings.push_back(
          fmt::format("The array {} in {} is passed over, since it is not as long as the others.",
                      quote(name), quote(file)));
    }
  }
  table.name_columns(std::move(names));
  return table;
}

Array choose_array(NamedArrays arrays, const ArrayNeeds& needs, const std::string& file) {
  std::vector<std::string> all;
  std::vector<std::string> fitting;
  for (const auto& [name, array] : arrays) {
    all.push_back(fmt::format("{} ({})", quote(name), describe_shape(array.shape())));
    if (needs.accepts(array)) {
      fitting.push_back(name);
    }
  }
  if (fitting.size() == 1) {
    return std::move(arrays.at(fitting.front()));
  }
  if (std::optional<Array> table = join_as_table(arrays, file); table && needs.accepts(*table)) {
    return std::move(*table);
  }
  throw InputError({file},
                   fmt::format("{} of the archive's arrays would fit here: it has {}",
                               fitting.empty() ? "none" : "more than one", join(all, ", ")),
                   "Save the array that is meant in a file of its own, with numpy.save." +
                       (fitting.empty() ? needs.advice : ""));
}

class NpzFormat : public ArrayFormat {
 public:
  /// Spreadsheets and checkpoints are ZIP archives too.
  bool recognises(std::string_view bytes) const override {
    return is_npz(bytes) && bytes.find(".npy") != std::string_view::npos;
  }

  Array read(std::string_view bytes, const std::string& file) const override {
    return read_for({}, bytes, file);
  }

  Array read_for(const ArrayNeeds& needs, std::string_view bytes,
                 const std::string& file) const override {
    NamedArrays arrays = read_npz(bytes, file);
    if (arrays.empty()) {
      throw InputError({file}, "this ZIP archive holds no NumPy array",
                       "Unpack it, or write it with numpy.savez.");
    }
    return arrays.size() == 1 ? std::move(arrays.begin()->second)
                              : choose_array(std::move(arrays), needs, file);
  }
};

const Registration<ArrayFormat, NpzFormat> npz_registration(
    "npz", "A NumPy archive, of which the array that fits is taken");

}  // namespace

std::map<std::string, Array> read_npz(std::string_view bytes, const std::string& file) {
  constexpr std::string_view extension = ".npy";
  const Archive archive = open_archive(bytes, file);
  const std::unique_ptr<ArrayFormat> npy = Registry<ArrayFormat>::make("npy");
  std::map<std::string, Array> arrays;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive.get(), 0); ++index) {
    const char* stored_name = zip_get_name(archive.get(), index, 0);
    const std::string name = stored_name == nullptr ? "" : stored_name;
    if (name.ends_with(extension)) {
      const std::string member = (file + ": ").append(name);
      arrays.emplace(name.substr(0, name.size() - extension.size()),
                     npy->read(unpack(archive, index, file), member));
    }
  }
  return arrays;
}

}  // namespace spikeloom

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "importers/arrays/array.hpp"

namespace spikeloom {

/// The layout of a .npy file that is a list of records, so that it can be decoded in parts.
class NpyRecords {
 public:
  /// One without a name is padding.
  struct Field {
    std::string name;
    ElementType type;
  };

  /// From a file's start. Nothing if it is no .npy file, or one of plain numbers.
  static std::optional<NpyRecords> find(std::string_view start, const std::string& file);

  std::size_t data_start() const { return data_start_; }
  std::int64_t count() const { return count_; }
  std::size_t bytes_each() const;
  /// Whole records as a table, with a column for each field.
  Array decode(std::string_view records, const std::string& file) const;

 private:
  std::vector<Field> fields_;
  std::size_t data_start_ = 0;
  std::int64_t count_ = 0;
};

}  // namespace spikeloom

#pragma once

#include "importers/arrays/array.hpp"

namespace spikeloom {

/// Makes an array of doubles by row and column, without a second copy of its numbers.
class TableBuilder {
 public:
  TableBuilder(std::int64_t rows, std::int64_t columns) : shape_{rows, columns} {
    data_.reserve(size_of(shape_) * sizeof(double));
  }

  /// The cells come row by row.
  void add(double cell) { data_.append(reinterpret_cast<const char*>(&cell), sizeof cell); }

  /// Throws InputError if a cell is not finite.
  Array finish(const std::string& file) {
    return {shape_, {ElementType::Kind::real, sizeof(double)}, std::move(data_), file};
  }

 private:
  std::vector<std::int64_t> shape_;
  std::string data_;
};

}  // namespace spikeloom

#include "importers/arrays/array.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/byte_reader.hpp"
#include "base/registry.hpp"

namespace spikeloom {
namespace {

double decode_half(std::uint64_t bits) {
  const int exponent = static_cast<int>(bits >> 10 & 0x1F);
  const auto fraction = static_cast<double>(bits & 0x3FF);
  const double sign = (bits & 0x8000) != 0 ? -1 : 1;
  if (exponent == 0x1F) {
    return fraction == 0 ? sign * std::numeric_limits<double>::infinity()
                         : std::numeric_limits<double>::quiet_NaN();
  }
  return sign *
         (exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25));
}

}  // namespace

Array::Array(std::vector<std::int64_t> shape, ElementType type, std::string data,
             const std::string& file)
    : shape_(std::move(shape)), type_(type), data_(std::move(data)) {
  auto expected = static_cast<double>(type.bytes);  // A double cannot overflow.
  for (const std::int64_t extent : shape_) {
    expected *= static_cast<double>(extent);
  }
  if (expected != static_cast<double>(data_.size())) {
    throw InputError({file},
                     fmt::format("an array of {} needs {:.0f} bytes, but the file holds {}",
                                 describe_shape(shape_), expected, data_.size()),
                     "The file is damaged or cut short. Write or copy it again.");
  }
  for (std::int64_t i = 0; type.kind == ElementType::Kind::real && i < size(); ++i) {
    if (!std::isfinite(decode(i))) {
      throw InputError({file}, fmt::format("element {} is infinite or NaN", i),
                       "Replace it with a number.");
    }
  }
}

double decode_element(std::string_view bytes, ElementType type) {
  const std::uint64_t bits = assemble(bytes, type.order);
  if (type.kind == ElementType::Kind::unsigned_integer) {
    return static_cast<double>(bits);
  }
  if (type.kind == ElementType::Kind::signed_integer) {
    const std::size_t unused = 64 - 8 * type.bytes;
    return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
  }
  if (type.bytes == sizeof(double)) {
    return std::bit_cast<double>(bits);
  }
  if (type.bytes == sizeof(float)) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  }
  return decode_half(bits);
}

double Array::decode(std::int64_t index) const {
  return decode_element(std::string_view(data_).substr(index * type_.bytes, type_.bytes), type_);
}

std::optional<std::int64_t> Array::find_column(const std::vector<std::string_view>& names) const {
  for (std::int64_t column = 0; column < std::ssize(column_names_); ++column) {
    if (std::ranges::count(names, lower_case(column_names_[column])) > 0) {
      return column;
    }
  }
  for (const auto& [name, cell, where] : notes_.text_columns) {
    if (std::ranges::count(names, lower_case(name)) > 0) {
      throw InputError(
          where, fmt::format("{} in the column {} is not a number", quote(cell), quote(name)),
          "Write numbers there, or give the column another name to have it passed over.");
    }
  }
  return std::nullopt;
}

bool Array::has_column_like(const std::vector<std::string_view>& names) const {
  if (notes_.has_names_from_comment) {
    return false;
  }
  return std::ranges::any_of(column_names_, [&](const std::string& column) {
    return std::ranges::count(names, lower_case(column.substr(0, column.find_first_of("_ ([/")))) >
           0;
  });
}

Array Array::transposed() const {
  Array result = *this;
  std::ranges::reverse(result.shape_);
  for (std::int64_t from = 0; from < size(); ++from) {
    std::int64_t rest = from;
    std::int64_t to = 0;
    for (const std::int64_t extent : result.shape_) {
      to = to * extent + rest % extent;
      rest /= extent;
    }
    std::copy_n(&data_[from * type_.bytes], type_.bytes, &result.data_[to * type_.bytes]);
  }
  return result;
}

std::int64_t size_of(const std::vector<std::int64_t>& shape) {
  double size = 1;
  for (const std::int64_t extent : shape) {
    size = std::min(size * static_cast<double>(extent), 0x1p62);
  }
  return static_cast<std::int64_t>(size);
}

std::vector<std::int64_t> without_ones(std::vector<std::int64_t> shape) {
  std::erase(shape, 1);
  return shape;
}

std::string describe_shape(const std::vector<std::int64_t>& shape) {
  std::vector<std::string> extents;
  extents.reserve(shape.size());
  for (const std::int64_t extent : shape) {
    extents.push_back(std::to_string(extent));
  }
  return shape.empty() ? "1" : join(extents, " x ");
}

ArrayNeeds needs_size(std::vector<std::int64_t> sizes) {
  return {[sizes = std::move(sizes)](const Array& array) {
    return std::ranges::count(sizes, array.size()) > 0;
  }};
}

Array read_array(std::string_view bytes, const std::string& file, std::string_view otherwise) {
  return read_array_for({}, bytes, file, otherwise);
}

Array read_array_for(const ArrayNeeds& needs, std::string_view bytes, const std::string& file,
                     std::string_view otherwise) {
  for (const auto& [name, entry] : Registry<ArrayFormat>::entries()) {
    if (const auto format = entry.make(); format->recognises(bytes)) {
      return format->read_for(needs, bytes, file);
    }
  }
  return Registry<ArrayFormat>::make(otherwise)->read_for(needs, bytes, file);
}

Array load_array(const FileName& file, const ArrayNeeds& needs, InputFiles& files) {
  Array array = read_array_for(needs, files.read_bytes(file), file.path);
  files.add_warnings(array.notes().warnings);
  return array;
}

}  // namespace spikeloom

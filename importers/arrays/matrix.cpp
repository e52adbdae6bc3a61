#include "importers/arrays/matrix.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <limits>
#include "importers/arrays/array.hpp"
#include "importers/arrays/detail/matrix_market.hpp"

namespace spikeloom {

namespace {

std::optional<std::int64_t> find_source_column(const Array& table) {
  return table.find_column({"source", "src", "pre", "from"});
}

std::optional<std::int64_t> find_target_column(const Array& table) {
  return table.find_column({"target", "dst", "post", "to"});
}

std::optional<std::int64_t> find_weight_column(const Array& table) {
  return table.find_column({"weight", "w"});
}

std::optional<std::int64_t> find_delay_column(const Array& table) {
  return table.find_column({"delay"});
}

/// How many columns a list of edges may have.
std::int64_t count_known_columns(const Array& table, MatrixValues values) {
  const bool has_delays = values != MatrixValues::weights && find_delay_column(table);
  return 2 + (find_weight_column(table) ? 1 : 0) + (has_delays ? 1 : 0);
}

Matrix from_edges(const Array& table, std::int64_t source, std::int64_t target, MatrixValues values,
                  const std::string& file) {
  const std::optional<std::int64_t> weight =
      values == MatrixValues::delays ? find_delay_column(table) : find_weight_column(table);
  const std::int64_t width = table.shape().back();
  if (width != count_known_columns(table, values)) {
    throw InputError({file}, "this list of synapses has a column that would be ignored",
                     "Give only source, target and weight. A column 'delay' counts only if a "
                     "projection's 'delay' names this file too.");
  }
  if (values == MatrixValues::delays && !weight) {
    throw InputError({file}, "this list of synapses has no column 'delay'", "Add one, in steps.");
  }
  const auto neuron = [&](std::int64_t row, std::int64_t column) {
    const double number = table[row * width + column];
    if (number < 0 || number >= longest_matrix_side || number != std::floor(number)) {
      throw InputError({file}, fmt::format("synapse {} names neuron {}", row + 1, number),
                       "Number the neurons 0, 1, 2 and so on.");
    }
    return static_cast<std::int64_t>(number);
  };
  Matrix matrix{.has_size = false};
  for (std::int64_t row = 0; row < table.shape().front(); ++row) {
    matrix.entries.push_back({neuron(row, source), neuron(row, target),
                              weight ? to_weight(table[row * width + *weight], {file}) : 1});
    matrix.rows = std::max(matrix.rows, matrix.entries.back().target + 1);
    matrix.columns = std::max(matrix.columns, matrix.entries.back().source + 1);
  }
  return matrix;
}

template <typename Numbers>
Matrix from_rows(const Numbers& numbers, std::int64_t rows, std::int64_t columns,
                 const Location& where) {
  Matrix matrix{rows, columns};
  for (std::int64_t i = 0; i < rows * columns; ++i) {
    if (numbers[i] != 0) {
      matrix.entries.push_back({i % columns, i / columns, to_weight(numbers[i], where)});
    }
  }
  return matrix;
}

Matrix from_array(const Array& array, MatrixValues values, const std::string& file) {
  const std::optional<std::int64_t> source = find_source_column(array);
  const std::optional<std::int64_t> target = find_target_column(array);
  if (source && target) {
    return from_edges(array, *source, *target, values, file);
  }
  if (array.has_column_like({"weight", "value", "w", "source", "target"}) &&
      array.shape().back() <= 3) {
    throw InputError(
        {file}, "this looks like a list of synapses, but its columns are not known by these names",
        "Call them source, target and weight.");
  }
  if (values == MatrixValues::delays && array.shape().size() == 1) {
    return from_rows(array, 1, array.size(), {file});
  }
  if (array.shape().size() != 2) {
    throw InputError({file},
                     fmt::format("an array of {} is no matrix", describe_shape(array.shape())),
                     "Give a row for each target and a column for each source.");
  }
  return from_rows(array, array.shape().front(), array.shape().back(), {file});
}

}  // namespace

float to_weight(double number, const Location& where) {
  if (!(std::abs(number) <= std::numeric_limits<float>::max())) {
    throw InputError(where, fmt::format("a weight of {} is beyond single precision", number),
                     "Scale the weights down.");
  }
  return static_cast<float>(number);
}

Matrix read_matrix(std::string_view bytes, const std::string& file) {
  if (is_matrix_market(bytes)) {
    return read_matrix_market(bytes, file);
  }
  return from_array(read_array(bytes, file), MatrixValues::weights, file);
}

Matrix load_matrix(const FileName& file,
                   const std::function<bool(std::int64_t rows, std::int64_t columns)>& fits,
                   InputFiles& files) {
  return load_matrix_of(MatrixValues::weights, file, fits, files);
}

Matrix to_matrix(const std::vector<double>& numbers, std::int64_t rows, const Location& where) {
  return from_rows(numbers, rows, std::ssize(numbers) / rows, where);
}

Matrix load_matrix_of(MatrixValues values, const FileName& file,
                      const std::function<bool(std::int64_t rows, std::int64_t columns)>& fits,
                      InputFiles& files) {
  const std::string bytes = files.read_bytes(file);
  if (is_matrix_market(bytes)) {
    return read_matrix(bytes, file.path);
  }
  const ArrayNeeds needs{[&](const Array& array) {
    if (find_source_column(array) && find_target_column(array)) {
      return array.shape().back() == count_known_columns(array, values);
    }
    return array.shape().size() == 2 && fits(array.shape().front(), array.shape().back());
  }};
  const Array array = read_array_for(needs, bytes, file.path);
  files.add_warnings(array.notes().warnings);
  return from_array(array, values, file.path);
}

}  // namespace spikeloom

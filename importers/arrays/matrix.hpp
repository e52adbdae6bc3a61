#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>
#include "base/input_files.hpp"
#include "network/connectivity/connectivity.hpp"

namespace spikeloom {

/// Weights with a row for each target and a column for each source.
struct Matrix {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  /// False for a list of edges, which only reaches as far as its highest numbers.
  bool has_size = true;
  /// Without the zeros of a full array.
  std::vector<Synapse> entries;
};

/// Reads Matrix Market, a full array, or a table with the columns source, target and weight.
Matrix read_matrix(std::string_view bytes, const std::string& file);
/// The same from a file, for a caller that knows which numbers of rows and columns would fit.
Matrix load_matrix(const FileName& file,
                   const std::function<bool(std::int64_t rows, std::int64_t columns)>& fits,
                   InputFiles& files);

/// Which column of a list of edges is read.
enum class MatrixValues : std::uint8_t { weights, weights_beside_delays, delays };
/// The same for any of them. Delays may also be one list, which becomes one row.
Matrix load_matrix_of(MatrixValues values, const FileName& file,
                      const std::function<bool(std::int64_t rows, std::int64_t columns)>& fits,
                      InputFiles& files);
/// From numbers in row-major order.
Matrix to_matrix(const std::vector<double>& numbers, std::int64_t rows, const Location& where);

/// Throws InputError for a number that single precision cannot hold.
float to_weight(double number, const Location& where);

}  // namespace spikeloom

#pragma once

#include "importers/arrays/matrix.hpp"

namespace spikeloom {

/// The most rows or columns of a matrix, in any format.
inline constexpr std::int64_t longest_matrix_side = std::int64_t{1} << 30;

/// Whether a file starts with Matrix Market's banner, in any text encoding.
bool is_matrix_market(std::string_view bytes);
Matrix read_matrix_market(std::string_view bytes, const std::string& file);

}  // namespace spikeloom

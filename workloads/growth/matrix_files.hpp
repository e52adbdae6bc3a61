#pragma once

#include <string>
#include "base/input_files.hpp"
#include "network/connectivity/coupling.hpp"

namespace spikeloom::growth {

/// Throws InputError unless the file holds a symmetric matrix.
CouplingMatrix read_coupling(const FileName& file, InputFiles& files);

/// The same matrix with its zeros stored.
CouplingMatrix to_dense(const CouplingMatrix& matrix);

/// Its lower triangle, with the digits that give back each weight exactly.
std::string to_matrix_market(const CouplingMatrix& matrix);

}  // namespace spikeloom::growth

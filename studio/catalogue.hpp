#pragma once

#include "base/value.hpp"

namespace spikeloom::studio {

/// All that the page's forms are made from: the shipped files, and every setting's declaration.
Value make_catalogue();

}  // namespace spikeloom::studio

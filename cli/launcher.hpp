#pragma once

#include <string_view>
#include "base/ranks.hpp"

namespace spikeloom::cli {

/// This process's place in an mpirun job of several, or null.
Ranks* launched_ranks();

/// Only after success. A process that ends without it makes mpirun stop the others.
void finish_ranks();

/// Logs an error, and in a job the rank that met it.
void report_failure(std::string_view message);

}  // namespace spikeloom::cli

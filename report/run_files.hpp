#pragma once

#include <string>
#include <vector>

#include "base/output_files.hpp"
#include "report/summary.hpp"

namespace spikeloom {

/// The files that `run --out` writes. summary.json is the last.
std::vector<OutputFile> make_run_files(const Results& results, const Value& summary);

/// The content of links.csv.
std::string links_csv(const std::vector<LinkResult>& links);

}  // namespace spikeloom

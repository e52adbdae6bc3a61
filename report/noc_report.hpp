#pragma once

#include "arch/noc_study/noc_study.hpp"
#include "base/output_files.hpp"
#include "report/summary.hpp"

namespace spikeloom {

/// The content of `spikeloom noc`'s summary.json. docs/noc-alone.md describes it.
Value summarise_noc(const NocResults& results, const Value& provenance, const HostUsage& host);
std::string format_noc_results(const NocResults& results);

/// The files that `noc --out` writes. summary.json is the last.
std::vector<OutputFile> make_noc_files(const NocResults& results, const Value& summary);

}  // namespace spikeloom

#pragma once

#include "arch/noc_study/load_curve.hpp"
#include "base/output_files.hpp"
#include "report/summary.hpp"

namespace spikeloom {

/// The content of summary.json for `spikeloom noc --sweep`. docs/noc-alone.md describes it.
Value summarise_curve(const LoadCurve& curve, const Value& provenance, const HostUsage& host);
std::string format_curve(const LoadCurve& curve);

/// The files that `noc --sweep --out` writes. summary.json is the last.
std::vector<OutputFile> make_curve_files(const LoadCurve& curve, const Value& summary);

}  // namespace spikeloom

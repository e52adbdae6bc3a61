// Which figures of a summary become a sweep's columns, and whether a study names only such.
#pragma once

#include "sweep/store.hpp"

namespace spikeloom::sweep {

/// The cells that a summary gives a row. Those of `host` and `provenance` come only if the study
/// names them, since they would differ from run to run, or repeat the axes.
Value::Map figures_of(const Study& study, const Value& summary);

bool is_energy_component(const std::string& column);

/// Throws InputError for an objective or a constraint that no point will have a number for. To
/// learn what a workload's `result` holds, it may run that workload without hardware.
void check_columns(const Study& study, const Store& store);

}  // namespace spikeloom::sweep

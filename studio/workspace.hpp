// The user's files, under the folder in which the studio was started.

#pragma once

#include <string>

#include "base/value.hpp"

namespace spikeloom::studio {

/// Each run, sweep and search has a numbered folder in this one.
inline constexpr const char* runs_folder = "spikeloom-runs";

/// The paths of the first files, without hidden ones and the studio's runs.
Value list_workspace();
/// As UTF-8.
std::string read_yaml_file(const std::string& path);
void save_yaml_file(const std::string& path, const std::string& text, bool overwrite);
/// Throws Refusal unless it is an ordinary file, since a pipe would keep its reader waiting.
std::string read_plain_file(const std::string& path);

}  // namespace spikeloom::studio

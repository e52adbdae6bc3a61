#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/input_files.hpp"
#include "base/settings/node.hpp"

namespace spikeloom {

enum class DocumentKind : std::uint8_t { chip, workload };

/// The newest `format_version` of chip and workload files, and the one taken when none is given.
inline constexpr int document_format_version = 1;

/// A chip or workload file, with `extends` and `--set` applied.
struct Document {
  std::string name;  ///< The file's name without folder and extension.
  std::string description;
  Node settings;
};

std::vector<std::string> shipped_names(DocumentKind kind);

/// Loads a YAML file or a shipped name. Of `assignments`, such as "chip.mesh.width=4", it applies
/// those meant for this kind of document.
Document load_document(DocumentKind kind, const std::string& reference,
                       const std::vector<std::string>& assignments, InputFiles& files);

}  // namespace spikeloom

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/input_files.hpp"
#include "base/settings/node.hpp"

namespace spikeloom {

enum class DocumentKind : std::uint8_t { chip, workload, study };

/// The newest `format_version` of chip and workload files, and the one taken when none is given.
inline constexpr int document_format_version = 1;

/// A chip or workload file, with `extends` and `--set` applied.
struct Document {
  std::string name;  ///< The file's name without folder and extension.
  std::string description;
  Node settings;
};

/// Throws InputError unless a file's `format_version` is missing or from 1 to `newest`.
void check_version(const Node& version, int newest);

std::vector<std::string> shipped_names(DocumentKind kind);
/// Whether this place is in a shipped file, and not the user's.
bool is_shipped(DocumentKind kind, const Location& where);

/// Loads a YAML file or a shipped name. Of `assignments`, such as "chip.mesh.width=4", it applies
/// those meant for this kind of document.
Document load_document(DocumentKind kind, const std::string& reference,
                       const std::vector<std::string>& assignments, InputFiles& files);

/// Applies those of `assignments` that are meant for this kind of document.
void apply_assignments(DocumentKind kind, const std::vector<std::string>& assignments,
                       Node& settings);

/// The settings of the chip or workload that a name or path in another file refers to.
Node load_referenced(DocumentKind kind, const Node& reference, InputFiles& files);

}  // namespace spikeloom

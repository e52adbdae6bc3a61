#include "arch/load.hpp"

namespace spikeloom {

Chip load_chip(const std::string& reference, const std::vector<std::string>& assignments) {
  InputFiles files;
  Chip chip = build_chip(load_document(DocumentKind::chip, reference, assignments, files), files);
  chip.input_hashes = files.hashes();
  return chip;
}

Workload load_workload(const std::string& reference, const std::vector<std::string>& assignments) {
  InputFiles files;
  Workload workload = build_workload(load_workload_document(reference, assignments, files), files);
  workload.input_hashes = files.hashes();
  workload.warnings.insert(workload.warnings.end(), files.warnings().begin(),
                           files.warnings().end());
  return workload;
}

}  // namespace spikeloom

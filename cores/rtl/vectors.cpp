#include "cores/rtl/vectors.hpp"

#include <fmt/core.h>

namespace spikeloom::rtl {

Vectors::Vectors(const std::string& folder, const std::string& stem, bool overwrite,
                 std::span<const ConfigurationWrite> writes)
    : files_{{stem + ".config.hex"}, {stem + ".input.hex"}, {stem + ".expected.hex"}},
      folder_(folder, {files_[0].name, files_[1].name, files_[2].name}, overwrite) {
  for (const auto [address, data] : writes) {
    files_[0].content += fmt::format("{:08x}{:08x}\n", address, data);
  }
}

void Vectors::append(OutputFile& file, std::span<const Flit> flits) {
  for (const Flit& flit : flits) {
    file.content += fmt::format("{:016x}\n", flit.bits());
  }
}

}  // namespace spikeloom::rtl

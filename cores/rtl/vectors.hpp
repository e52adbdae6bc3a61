#pragma once

#include <span>
#include <string>

#include "base/output_files.hpp"
#include "cores/rtl/interface.hpp"

namespace spikeloom::rtl {

/// What a block was given and should answer, as files for $readmemh with a 64-bit word a line.
class Vectors {
 public:
  /// Throws InputError if the files are there already, unless `overwrite` allows that.
  Vectors(const std::string& folder, const std::string& stem, bool overwrite,
          std::span<const ConfigurationWrite> writes);

  void note_input(std::span<const Flit> flits) { append(files_[1], flits); }
  void note_expected(std::span<const Flit> flits) { append(files_[2], flits); }
  void write() const { folder_.write(files_); }

 private:
  static void append(OutputFile& file, std::span<const Flit> flits);

  std::vector<OutputFile> files_;
  OutputFolder folder_;
};

}  // namespace spikeloom::rtl

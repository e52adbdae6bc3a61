#pragma once

#include <string>
#include <vector>

namespace spikeloom {

struct OutputFile {
  std::string name;
  std::string content;
};

/// A folder that receives one run's files.
class OutputFolder {
 public:
  /// Checks, before any long work, that files called `names` can be written here without replacing
  /// any, unless `overwrite` allows that.
  OutputFolder(std::string path, const std::vector<std::string>& names, bool overwrite);

  /// Writes each file whole or not at all. The last file vouches for the rest: it is absent while
  /// any of them is being replaced. Of two processes that may not overwrite, the second is refused.
  void write(const std::vector<OutputFile>& files) const;

 private:
  std::string path_;
  bool overwrite_;
};

/// One file, written as an `OutputFolder` would.
void write_output_file(const std::string& path, std::string content, bool overwrite);
/// Only its checks, for a file that is written in another way.
OutputFolder check_output_file(const std::string& path, bool overwrite);

}  // namespace spikeloom

#pragma once

#include <string>
#include <vector>

namespace spikeloom::studio {

struct PageFile {
  const char* path;
  const char* type;
  std::string content;
};

/// The page and all that it loads, from inside the program.
std::vector<PageFile> make_page_files();

}  // namespace spikeloom::studio

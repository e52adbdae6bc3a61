#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace spikeloom {

/// A place in the user's input. Lines and columns count from 1; 0 means that there is none.
struct Location {
  std::string file;
  int line = 0;
  int column = 0;

  std::string text() const;
};

/// The user's input is wrong. The command line reports it with exit status 2.
class InputError : public std::runtime_error {
 public:
  InputError(const Location& where, std::string_view cause, std::string_view remedy);
};

}  // namespace spikeloom

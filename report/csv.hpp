#pragma once

#include <string>
#include <vector>

#include "base/value.hpp"

namespace spikeloom {

/// Builds a CSV file. Text is quoted where needed, and cannot start a spreadsheet's formula.
class Csv {
 public:
  explicit Csv(const std::vector<std::string>& header) { add_row({header.begin(), header.end()}); }

  /// A null is an empty cell.
  void add_row(const std::vector<Value>& cells);
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

}  // namespace spikeloom

#include "report/csv.hpp"

#include <fmt/core.h>

#include <stdexcept>

namespace spikeloom {
namespace {

struct FormatCell {
  std::string operator()(std::monostate /*null*/) const { return ""; }
  std::string operator()(bool flag) const { return flag ? "true" : "false"; }
  std::string operator()(std::int64_t number) const { return std::to_string(number); }
  std::string operator()(double number) const { return fmt::format("{}", number); }

  std::string operator()(const std::string& text) const {
    const bool looks_like_formula = text.find_first_of("=+-@\t\r") == 0;
    std::string cell = looks_like_formula ? "'" : "";
    for (const char letter : text) {
      cell.append(letter == '"' ? 2 : 1, letter);
    }
    return text.find_first_of(",\"\n\r") == std::string::npos ? cell : fmt::format("\"{}\"", cell);
  }

  std::string operator()(const auto& /*list_or_map*/) const {
    throw std::logic_error("a CSV cell holds one value");
  }
};

}  // namespace

void Csv::add_row(const std::vector<Value>& cells) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    text_.append(i == 0 ? "" : ",").append(std::visit(FormatCell{}, cells[i].content()));
  }
  text_ += '\n';
}

}  // namespace spikeloom

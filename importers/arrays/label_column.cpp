#include "importers/arrays/label_column.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/text.hpp"
#include "importers/arrays/detail/table_builder.hpp"

namespace spikeloom {

std::optional<std::int64_t> find_label_column(const Array& table) {
  for (const auto& [name, cell, where] : table.notes().text_columns) {
    if (lower_case(name) == "label") {
      throw InputError(where,
                       fmt::format("{} in the column {} is not a number", quote(cell), quote(name)),
                       "Replace each class's name by the number of its output, from 0.");
    }
  }
  return table.find_column({"label"});
}

std::vector<std::int64_t> labels_in(const Array& table, std::int64_t column,
                                    const std::string& file) {
  constexpr double most_classes = 1e6;
  std::vector<std::int64_t> labels;
  const std::int64_t rows = table.shape().front();
  for (std::int64_t row = 0; row < rows; ++row) {
    const double label = table[row * (table.size() / rows) + column];
    if (label < 0 || label >= most_classes || label != std::floor(label)) {
      throw InputError({file}, fmt::format("label number {} is {}", row + 1, label),
                       "Labels are class numbers: 0, 1, 2 and so on.");
    }
    labels.push_back(static_cast<std::int64_t>(label));
  }
  return labels;
}

Array without_column(const Array& table, std::int64_t column, const std::string& file) {
  const std::int64_t width = table.shape().back();
  TableBuilder cells(table.shape().front(), width - 1);
  for (std::int64_t cell = 0; cell < table.size(); ++cell) {
    if (cell % width != column) {
      cells.add(table[cell]);
    }
  }
  Array others = cells.finish(file);
  std::vector<std::string> names = table.column_names();
  names.erase(names.begin() + column);
  others.name_columns(std::move(names));
  others.notes() = table.notes();
  return others;
}

}  // namespace spikeloom

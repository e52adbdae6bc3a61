#include "workloads/terabrain/edge_stream.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <utility>
#include "base/arithmetic.hpp"
#include "base/csv_text.hpp"
#include "base/large_file.hpp"
#include "base/text.hpp"
#include "importers/arrays/npy.hpp"
#include "network/geometry.hpp"

namespace spikeloom::terabrain {

namespace {

constexpr std::uint64_t part_size = 1 << 18;

std::string read_part(const LargeFile& file, std::uint64_t offset, std::uint64_t size) {
  std::string part(std::min(size, file.size() - offset), '\0');
  file.read(offset, std::span(part));
  return part;
}

std::uint32_t to_neuron(double number, std::int64_t neurons, const Location& where) {
  const bool is_in_range = number >= 0 && number < static_cast<double>(neurons);
  if (!is_in_range || number != std::floor(number)) {
    throw InputError(where, fmt::format("there is no neuron {}", number),
                     fmt::format("Number the neurons from 0 to {}.", neurons - 1));
  }
  return static_cast<std::uint32_t>(number);
}

/// Some rows of a matrix, in row-major order whatever the file's.
Array read_rows(const LargeFile& file, const NpyLayout& layout, Range rows) {
  const std::int64_t columns = layout.shape.back();
  const auto elements = [&](std::int64_t first, std::int64_t count) {
    return read_part(file, layout.data_start + first * layout.type.bytes,
                     count * layout.type.bytes);
  };
  if (!layout.is_fortran) {
    return {{rows.size(), columns},
            layout.type,
            elements(rows.begin * columns, rows.size() * columns),
            file.path()};
  }
  std::string by_column;
  for (std::int64_t column = 0; column < columns; ++column) {
    by_column += elements(column * layout.shape.front() + rows.begin, rows.size());
  }
  return Array({columns, rows.size()}, layout.type, std::move(by_column), file.path()).transposed();
}

void stream_array(const LargeFile& file, Listing listing, std::int64_t neurons,
                  const EdgeVisitor& visit) {
  const Location where{file.path()};
  const NpyLayout layout = read_npy_layout(read_part(file, 0, part_size), file.path());
  const std::vector<std::int64_t>& shape = layout.shape;
  if (shape.size() != 2 || (listing == Listing::edges && shape.back() != 2)) {
    throw InputError(where, "the array is " + describe_shape(shape),
                     "Save a row for each edge or target.");
  }
  const std::uint64_t data = file.size() - layout.data_start;
  if (data % layout.type.bytes != 0 ||
      std::cmp_not_equal(data / layout.type.bytes, size_of(shape))) {
    throw InputError(where, "the file's size does not match its header",
                     "It is cut short or damaged. Write or copy it again.");
  }
  const std::int64_t columns = shape.back();
  for (Range rows{0, 0}; data > 0 && rows.end < shape.front();) {
    rows = {rows.end,
            std::min(shape.front(), rows.end + divide_up<std::int64_t>(part_size, columns))};
    const Array part = read_rows(file, layout, rows);
    const auto neuron = [&](std::int64_t element) {
      return to_neuron(part[element], neurons, where);
    };
    for (std::int64_t element = 0; element < part.size(); ++element) {
      if (listing == Listing::backward) {
        const std::int64_t row = rows.begin + element / columns;
        visit(neuron(element), to_neuron(static_cast<double>(row), neurons, where));
      } else if (element % 2 == 1) {
        visit(neuron(element - 1), neuron(element));
      }
    }
  }
}

class TextReader {
 public:
  TextReader(const std::string& file, Listing listing, std::int64_t neurons,
             const EdgeVisitor& visit)
      : where_{file}, listing_(listing), neurons_(neurons), visit_(visit) {}

  /// Reads the whole lines, and returns their length.
  std::size_t read(std::string_view text) {
    std::size_t first = 0;
    for (std::size_t end = 0; (end = text.find_first_of("\r\n", first)) != std::string_view::npos;
         first = end + 1) {
      // The two characters of a Windows line end count once.
      const bool is_second_of_pair = follows_return_ && text[first] == '\n';
      if (!is_second_of_pair && where_.line < std::numeric_limits<int>::max()) {
        ++where_.line;
      }
      follows_return_ = text[end] == '\r';
      const std::string_view line = text.substr(first, end - first);
      read_line(starts_with_failed_formula(line) ? line : line.substr(0, line.find('#')));
    }
    return first;
  }

 private:
  void read_line(std::string_view line) {
    constexpr std::string_view separators = " \t,;:\"";
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    line.remove_prefix(line.starts_with(byte_order_mark) ? byte_order_mark.size() : 0);
    // A line that ends in a number is no heading, so a damaged first row is not taken for one.
    const std::string_view filled = line.substr(0, line.find_last_not_of(separators) + 1);
    const bool may_be_heading =
        !has_data_ && !parse_real(filled.substr(filled.find_last_of(separators) + 1));
    row_.clear();
    for (std::size_t first = 0;
         (first = line.find_first_not_of(separators, first)) != std::string_view::npos;) {
      const std::string_view word =
          line.substr(first, line.find_first_of(separators, first) - first);
      first += word.size();
      const std::optional<double> number = parse_real(word);
      if (!number && may_be_heading && row_.empty()) {
        read_heading(lower_case(line));
        return;
      }
      if (!number) {
        throw InputError(where_, quote(word) + " is not a number",
                         "Write only the numbers of neurons, and start a title with '#'.");
      }
      row_.push_back(to_neuron(*number, neurons_, where_));
    }
    if (!row_.empty()) {
      has_data_ = true;
      take_row();
    }
  }

  void read_heading(const std::string& line) {
    const std::size_t source =
        std::min({line.find("source"), line.find("src"), line.find("pre"), line.find("from")});
    const std::size_t target =
        std::min({line.find("target"), line.find("dst"), line.find("post"), line.find("to")});
    if (std::max(source, target) != std::string::npos) {
      target_is_first_ = target < source;
    }
  }

  void take_row() const {
    if (listing_ == Listing::edges && row_.size() != 2) {
      throw InputError(where_, fmt::format("this edge has {} numbers", row_.size()),
                       "Give a source and a target. Connections have no weights.");
    }
    if (listing_ == Listing::edges && !target_is_first_) {
      visit_(row_.front(), row_.back());
      return;
    }
    for (const std::uint32_t source : std::span(row_).subspan(1)) {
      visit_(source, row_.front());
    }
  }

  Location where_;
  Listing listing_;
  std::int64_t neurons_;
  const EdgeVisitor& visit_;
  std::vector<std::uint32_t> row_;
  bool has_data_ = false;
  bool target_is_first_ = false;
  bool follows_return_ = false;
};

}  // namespace

void stream_edges(const FileName& file, Listing listing, std::int64_t neurons,
                  const EdgeVisitor& visit) {
  const LargeFile opened = LargeFile::open(file);
  const std::string start = read_part(opened, 0, 64);
  if (start.starts_with("\x93NUMPY")) {
    stream_array(opened, listing, neurons, visit);
    return;
  }
  TextReader reader(file.path, listing, neurons, visit);
  if (start.find('\0') != std::string::npos || start.starts_with("\x1F\x8B")) {
    reader.read(InputFiles().read_text(file) + "\n");  // UTF-16 and gzip are read whole.
    return;
  }
  std::string text;
  for (std::uint64_t offset = 0; offset < opened.size(); offset += part_size) {
    text += read_part(opened, offset, part_size);
    text.erase(0, reader.read(text));
    if (text.size() > 64 * part_size) {
      throw InputError({file.path}, "a line is longer than 16 MiB",
                       "Spread a long list over several lines, each with its target.");
    }
  }
  reader.read(text + "\n");
}

}  // namespace spikeloom::terabrain

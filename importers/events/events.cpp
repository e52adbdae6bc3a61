#include "importers/events/events.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include "base/byte_reader.hpp"
#include "base/text.hpp"

namespace spikeloom {

namespace {

using Column = std::optional<std::int64_t>;

struct Columns {
  explicit Columns(const Array& table)
      : step(table.find_column({"step"})),
        time(table.find_column({"t", "time", "timestamp", "ts"})),
        neuron(table.find_column({"neuron", "i", "id", "index"})),
        x(table.find_column({"x"})),
        y(table.find_column({"y"})),
        polarity(table.find_column({"p", "polarity", "pol", "on"})),
        value(table.find_column({"value", "weight"})),
        sample(table.find_column({"sample"})) {}

  bool name_events() const { return (step || time) && (neuron || x); }

  bool uses(std::int64_t column) const {
    const std::array used{step ? step : time,
                          neuron ? neuron : x,
                          neuron ? Column() : y,
                          neuron ? Column() : polarity,
                          value,
                          sample};
    return std::ranges::count(used, column) > 0;
  }

  Column step, time, neuron, x, y, polarity, value, sample;
};

class EventReader {
 public:
  EventReader(const Array& table, const EventSettings& settings, std::vector<std::int64_t> input,
              const std::string& file)
      : table_(table), columns_(table), input_(std::move(input)), file_(file) {
    if (!columns_.name_events()) {
      reject("the events lack a time or a place",
             "Name the columns: t or step, and neuron or x, y and p.");
    }
    for (std::int64_t column = 0; column < std::ssize(table.column_names()); ++column) {
      if (const std::string& name = table.column_names()[column];
          !columns_.uses(column) && name != "_") {
        reject(fmt::format("the column {} would be ignored", quote(name)),
               "Name all columns in 'event_columns', with _ for one to pass over.");
      }
    }
    if (!columns_.neuron &&
        (columns_.polarity ? 1 : 0) + (columns_.y ? 2 : 1) > std::ssize(input_)) {
      reject(fmt::format("the events have x, y or p, but the network's input is {}",
                         describe_shape(input_)),
             "Number the inputs in a column 'neuron'.");
    }
    if (columns_.step) {
      settings.reject_times(file);
    } else {
      steps_per_unit_ = time_unit(settings) / settings.frame_s();
    }
  }

  std::vector<std::vector<InputEvent>> read() const {
    const std::int64_t rows = table_.shape().front();
    std::map<std::int64_t, double> first_time;
    for (std::int64_t row = 0; row < rows; ++row) {
      double& first = first_time.try_emplace(sample_of(row), time_of(row)).first->second;
      first = std::min(first, time_of(row));
    }
    std::vector<std::vector<InputEvent>> samples(
        first_time.empty() ? 1 : first_time.rbegin()->first + 1);
    for (std::int64_t row = 0; row < rows; ++row) {
      const std::int64_t sample = sample_of(row);
      // A camera's clock has no meaningful zero.
      const double time =
          time_of(row) - (columns_.neuron || columns_.step ? 0 : first_time[sample]);
      const double step = columns_.step ? time : std::floor(time * steps_per_unit_ * (1 + 1e-12));
      samples[sample].push_back({whole(step, most_recorded_steps, "step", row), neuron_of(row),
                                 static_cast<float>(cell(row, columns_.value, 1))});
    }
    return samples;
  }

 private:
  [[noreturn]] void reject(std::string_view cause, std::string_view remedy) const {
    throw InputError({file_}, cause, remedy);
  }

  double cell(std::int64_t row, Column column, double otherwise = 0) const {
    return column ? table_[row * table_.shape().back() + *column] : otherwise;
  }

  double time_of(std::int64_t row) const {
    return cell(row, columns_.step ? columns_.step : columns_.time);
  }
  std::int64_t sample_of(std::int64_t row) const {
    return whole(cell(row, columns_.sample), 1'000'000, "sample", row);
  }

  /// Cameras count whole microseconds. Nothing else has a usual unit.
  double time_unit(const EventSettings& settings) const {
    bool is_camera = !columns_.neuron;
    for (std::int64_t row = 0; is_camera && row < table_.shape().front(); ++row) {
      is_camera = time_of(row) == std::floor(time_of(row));
    }
    if (!settings.time_unit && !is_camera) {
      reject("the unit of the events' times is unknown",
             "Set 'time_unit', for example to 1 ms, or give a column 'step'.");
    }
    return settings.time_unit.value_or(1e-6);
  }

  std::uint32_t whole(double number, std::int64_t end, const char* what, std::int64_t row) const {
    if (number < 0 || number >= static_cast<double>(end) || number != std::floor(number)) {
      reject(fmt::format("event {} has the {} {}", row + 1, what, number),
             fmt::format(
                 "It must be a whole number from 0 to {}. Is this the right input for the network?",
                 end - 1));
    }
    return static_cast<std::uint32_t>(number);
  }

  /// Inputs are by polarity, y and x.
  std::uint32_t neuron_of(std::int64_t row) const {
    if (columns_.neuron) {
      return whole(cell(row, columns_.neuron), size_of(input_), "neuron", row);
    }
    const std::int64_t width = input_.back();
    const std::int64_t height = columns_.y ? input_[input_.size() - 2] : 1;
    if (!columns_.polarity && size_of(input_) > width * height) {
      reject("the events have no polarity, but the network's input has several channels",
             "Add a column 'p'.");
    }
    const double sign = cell(row, columns_.polarity);
    const std::uint32_t channel =
        whole(sign == -1 ? 0 : sign, size_of(input_) / (width * height), "polarity", row);
    return (channel * height + whole(cell(row, columns_.y), height, "y", row)) * width +
           whole(cell(row, columns_.x), width, "x", row);
  }

  const Array& table_;
  Columns columns_;
  std::vector<std::int64_t> input_;
  const std::string& file_;
  double steps_per_unit_ = 1;
};

}  // namespace

void EventSettings::declare(Schema& schema) {
  schema.quantity({"frame_time", "", "The span of events that makes one step; 1 ms if unset"},
                  frame_time, Dimension::time, {1e-12, 1e6});
  schema.quantity({"time_unit", "", "Of the events' times; 1 us for a camera's, if unset"},
                  time_unit, Dimension::time, {1e-15, 1e6});
  schema.names({"event_columns", "",
                "The columns of a list of events without a header, such as [t, x, y, p]"},
               columns);
}

void EventSettings::reject_times(const std::string& file) const {
  if (frame_time || time_unit) {
    throw InputError({file},
                     "this input is by step, so 'frame_time' and 'time_unit' would have no effect",
                     "Leave them out.");
  }
}

bool is_event_list(const Array& table, const EventSettings& settings) {
  return !settings.columns.empty() || Columns(table).name_events();
}

std::vector<std::vector<InputEvent>> read_event_list(Array table, const EventSettings& settings,
                                                     const std::vector<std::int64_t>& input,
                                                     const std::string& file) {
  if (!settings.columns.empty()) {
    if (table.shape().size() != 2 || table.shape().back() != std::ssize(settings.columns)) {
      throw InputError(settings.columns.front().where,
                       fmt::format("{} columns are named, but '{}' holds {}",
                                   settings.columns.size(), file, describe_shape(table.shape())),
                       "Give a row for each event, and name each column.");
    }
    std::vector<std::string> names(settings.columns.size());
    std::ranges::transform(settings.columns, names.begin(), &Node::text);
    table.name_columns(std::move(names));
  }
  return EventReader(table, settings, input, file).read();
}

// Five bytes an event: x, y, one bit of polarity and 23 of microseconds (Orchard et al. 2015).
Array read_nmnist(std::string_view bytes, const std::string& file) {
  constexpr std::uint32_t time_bits = 23;
  ByteReader reader(bytes, file, std::endian::big);
  reader.check(
      bytes.size() % 5 == 0,
      "an N-MNIST recording has five bytes for each event, but this one has some left over");
  std::vector<std::uint32_t> cells;
  while (reader.left() > 0) {
    const std::uint32_t x = reader.u8();
    const std::uint32_t y = reader.u8();
    const auto rest = static_cast<std::uint32_t>(assemble(reader.take(3), std::endian::big));
    cells.insert(cells.end(), {x, y, rest >> time_bits, rest % (1U << time_bits)});
  }
  Array table({std::ssize(cells) / 4, 4}, {.bytes = sizeof(std::uint32_t)},
              {reinterpret_cast<const char*>(cells.data()), cells.size() * sizeof(std::uint32_t)},
              file);
  table.name_columns({"x", "y", "p", "t"});
  return table;
}

}  // namespace spikeloom

#include "importers/events/detail/event_table.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/text.hpp"
#include "importers/events/detail/numbers.hpp"
#include "importers/events/detail/sensor_window.hpp"

namespace spikeloom::events {
namespace {

using Column = std::optional<std::int64_t>;

struct Columns {
  Columns() = default;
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

/// The least and the most of a column.
struct ColumnExtremes {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  void include(double number) {
    least = std::min(least, number);
    most = std::max(most, number);
  }
  bool varies() const { return least < most; }
};

/// Sees all rows twice: first to survey them, and then to count them.
class TableCounter {
 public:
  TableCounter(const std::string& file, EventSink& sink) : file_(file), sink_(sink) {}

  void survey(Array& block) {
    name_columns(block);
    for (std::int64_t row = 0; row < block.shape().front(); ++row, ++rows_seen_) {
      const double time = time_of(block, row);
      const std::size_t sample = sample_of(block, row);
      times_.resize(std::max(times_.size(), sample + 1));
      times_[sample].include(time);
      has_whole_times_ = has_whole_times_ && time == std::floor(time);
      rows_.include(cell(block, row, columns_.y));
      polarities_.include(cell(block, row, columns_.polarity));
    }
  }

  void end_survey() {
    rows_seen_ = 0;
    sink_.set_sensor(find_sensor());
    if (columns_.step) {
      sink_.settings().reject_times(file_);
    } else {
      steps_per_unit_ = time_unit() / sink_.settings().frame_s();
    }
  }

  void count(const Array& block) {
    for (std::int64_t row = 0; row < block.shape().front(); ++row, ++rows_seen_) {
      const std::size_t sample = sample_of(block, row);
      if (sample >= times_.size()) {
        reject("the file has changed while it was read", "Run this again.");
      }
      // A camera's clock has no meaningful zero.
      const double time =
          time_of(block, row) - (columns_.neuron || columns_.step ? 0 : times_[sample].least);
      sink_.select_sample(static_cast<std::int64_t>(sample));
      sink_.add(columns_.step ? time : step_within(time * steps_per_unit_), event_of(block, row));
    }
  }

 private:
  [[noreturn]] void reject(std::string_view cause, std::string_view remedy) const {
    throw InputError({file_}, cause, remedy);
  }

  void name_columns(Array& block) {
    if (const std::vector<Node>& given = sink_.settings().columns; !given.empty()) {
      if (block.shape().size() != 2 || block.shape().back() != std::ssize(given)) {
        throw InputError(given.front().where,
                         fmt::format("{} columns are named, but '{}' holds {}", given.size(), file_,
                                     describe_shape(block.shape())),
                         "Give a row for each event, and name each column.");
      }
      std::vector<std::string> names(given.size());
      std::ranges::transform(given, names.begin(), &Node::text);
      block.name_columns(std::move(names));
      sink_.note_key_used("event_columns");
    }
    columns_ = Columns(block);
    check_columns(block.column_names());
  }

  void check_columns(const std::vector<std::string>& names) const {
    if (!columns_.name_events()) {
      reject("the events lack a time or a place",
             "Name the columns in 'event_columns': t or step, and neuron or x, y and p.");
    }
    for (std::int64_t column = 0; column < std::ssize(names); ++column) {
      if (!columns_.uses(column) && names[column] != "_") {
        reject(fmt::format("the column {} would be ignored", quote(names[column])),
               "Name all columns in 'event_columns', with _ for one to pass over.");
      }
    }
  }

  /// Audio is often stored like a camera's events, with a p or y that never changes.
  Sensor find_sensor() {
    if (columns_.neuron) {
      return {.layout = Sensor::Layout::numbered, .has_polarity = false};
    }
    const std::optional<SensorCrop>& crop = sink_.settings().crop;
    const bool is_cropped_as_image = columns_.y && crop && crop->has_rows;
    if (has_one_axis(sink_.input()) && !is_cropped_as_image && rows_.most <= 0 &&
        !polarities_.varies()) {
      columns_.polarity.reset();
      return {.layout = Sensor::Layout::row, .has_polarity = false};
    }
    return {.layout = columns_.y ? Sensor::Layout::pixels : Sensor::Layout::row,
            .has_polarity = columns_.polarity.has_value()};
  }

  /// Cameras count whole microseconds. Nothing else has a usual unit.
  double time_unit() const {
    const std::optional<double> given = sink_.settings().time_unit;
    if (!given && (columns_.neuron || !has_whole_times_)) {
      reject("the unit of the events' times is unknown",
             "Set 'time_unit', for example to 1 ms, or give a column 'step'.");
    }
    return given.value_or(microsecond);
  }

  static double cell(const Array& block, std::int64_t row, Column column, double otherwise = 0) {
    return column ? block[row * block.shape().back() + *column] : otherwise;
  }

  double time_of(const Array& block, std::int64_t row) const {
    return cell(block, row, columns_.step ? columns_.step : columns_.time);
  }

  std::size_t sample_of(const Array& block, std::int64_t row) const {
    return whole(cell(block, row, columns_.sample), most_samples_in_file, "sample");
  }

  SensorEvent event_of(const Array& block, std::int64_t row) const {
    const float value = to_event_value(cell(block, row, columns_.value, 1));
    if (columns_.neuron) {
      return {.x = whole(cell(block, row, columns_.neuron), most_coordinates, "neuron"),
              .value = value};
    }
    const double sign = cell(block, row, columns_.polarity);
    return {whole(cell(block, row, columns_.x), most_coordinates, "x"),
            whole(cell(block, row, columns_.y), most_coordinates, "y"),
            whole(sign == -1 ? 0 : sign, most_coordinates, "polarity"), value};
  }

  std::uint32_t whole(double number, std::int64_t end, const char* what) const {
    if (!is_whole_below(number, end)) {
      reject(fmt::format("event {} has the {} {}", rows_seen_ + 1, what, number),
             fmt::format("It must be a whole number from 0 to {}. Are the columns named rightly?",
                         end - 1));
    }
    return static_cast<std::uint32_t>(number);
  }

  const std::string& file_;
  EventSink& sink_;
  Columns columns_;
  std::uint64_t rows_seen_ = 0;
  std::vector<ColumnExtremes> times_;  ///< By sample.
  ColumnExtremes rows_;
  ColumnExtremes polarities_;
  bool has_whole_times_ = true;
  double steps_per_unit_ = 1;
};

}  // namespace

bool names_events(const Array& table) {
  return Columns(table).name_events();
}

void count_table(Array table, const std::string& file, EventSink& sink) {
  TableCounter counter(file, sink);
  counter.survey(table);
  counter.end_survey();
  counter.count(table);
}

void count_table_in_blocks(InputStream& stream, const BlockReader& read, EventSink& sink) {
  // A short table, as most are, is kept rather than read again.
  constexpr std::uint64_t most_bytes_kept = 1 << 20;
  TableCounter counter(stream.path(), sink);
  const bool can_be_read_again = stream.can_be_read_again();
  std::vector<Array> kept;
  read(stream, [&](Array block) {
    counter.survey(block);
    kept.push_back(std::move(block));
    if (can_be_read_again && stream.position() > most_bytes_kept) {
      kept.clear();
    }
  });
  counter.end_survey();
  if (kept.empty()) {
    InputStream again(stream.file());
    read(again, [&](const Array& block) { counter.count(block); });
  }
  for (const Array& block : kept) {
    counter.count(block);
  }
}

}  // namespace spikeloom::events

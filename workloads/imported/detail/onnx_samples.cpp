#include "workloads/imported/detail/onnx_samples.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <numeric>
#include "base/host_limits.hpp"
#include "base/text.hpp"
#include "importers/arrays/npz.hpp"

namespace spikeloom::graphs {

namespace {

bool is_open(const OnnxInput& input) {
  return std::ranges::count(input.shape, 0) > 0;
}

/// Whether an array is one such tensor, or has one for each sample.
bool holds_tensors(const Extents& stored, const Extents& extents) {
  return without_ones(stored) == without_ones(extents) ||
         (!stored.empty() && stored.front() > 0 &&
          without_ones({stored.begin() + 1, stored.end()}) == without_ones(extents));
}

/// False if it has more axes than channels, rows and columns.
bool holds_one_image(const Extents& extents) {
  const Shape shape = to_shape(extents);
  return without_ones({shape.channels, shape.rows, shape.columns}) == without_ones(extents);
}

std::vector<std::int64_t> places_after(std::int64_t first, const OnnxInput& input) {
  std::vector<std::int64_t> places(size_of(input.shape));
  std::iota(places.begin(), places.end(), first);
  return places;
}

/// The input with the longest name that a column's starts with, as "aux_0" or "aux[0]" does.
std::optional<std::size_t> find_input(const std::string& column,
                                      const std::vector<OnnxInput>& inputs) {
  std::optional<std::size_t> found;
  std::size_t longest = 0;
  for (std::size_t index = 0; index < inputs.size(); ++index) {
    // TensorFlow numbers its tensors, as in "aux:0".
    const std::string name = inputs[index].name.substr(0, inputs[index].name.find(':'));
    if (lower_case(column).starts_with(lower_case(name)) && name.size() > longest) {
      found = index;
      longest = name.size();
    }
  }
  return found;
}

}  // namespace

OnnxSamples::OnnxSamples(const FileName& file, std::vector<OnnxInput>& inputs, InputScaling scaling,
                         InputFiles& files)
    : file_(file.path), scaling_(scaling) {
  const std::string bytes = files.read_bytes(file);
  if (inputs.size() > 1 && is_npz(bytes)) {
    read_archive(bytes, inputs);
  } else {
    read_table(bytes, inputs);
  }
  for (std::size_t index = 0; index < inputs.size(); ++index) {
    check_values(inputs[index], index);
  }
}

/// Takes open extents from the last ones of an array.
void OnnxSamples::settle_shape(OnnxInput& input, const Extents& stored) const {
  auto next = stored.rbegin();
  for (std::size_t axis = input.shape.size(); axis-- > 0 && next != stored.rend();) {
    if (axis != input.batch_axis) {
      input.shape[axis] = input.shape[axis] == 0 ? *next : input.shape[axis];
      ++next;
    }
  }
  if (is_open(input) || size_of(input.shape) > NeuronSet::largest) {
    throw InputError(
        {file_},
        fmt::format("the input {} has no known size of up to 2^30 values", quote(input.name)),
        "Give an array with all of its axes, or export the model with only its batch "
        "size left open.");
  }
  require_memory(512 * static_cast<double>(size_of(input.shape)), {file_},
                 "Make the input smaller.");
}

void OnnxSamples::read_archive(std::string_view bytes, std::vector<OnnxInput>& inputs) {
  std::map<std::string, Array> arrays = read_npz(bytes, file_);
  for (OnnxInput& input : inputs) {
    const auto found = arrays.find(input.name);
    if (found == arrays.end()) {
      throw InputError({file_}, "the archive has no array for the input " + quote(input.name),
                       "Save an array for each of the model's inputs, under its name.");
    }
    const Extents stored = found->second.shape();
    settle_shape(input, stored);
    columns_.push_back({tables_.size(), places_after(0, input)});
    tables_.push_back({std::move(found->second), {size_of(input.shape)}});
    if (!holds_tensors(stored, input.extents()) || tables_.back().count() != count()) {
      throw InputError(
          {file_},
          fmt::format("the array {} is {}, but each sample needs {}", quote(input.name),
                      describe_shape(stored), describe_shape(input.extents())),
          "Give every input equally many samples, along the first axis.");
    }
  }
}

/// Several inputs lie side by side in each row.
void OnnxSamples::read_table(std::string_view bytes, std::vector<OnnxInput>& inputs) {
  const bool is_single = inputs.size() == 1;
  std::int64_t width = 0;
  for (OnnxInput& input : inputs) {
    settle_shape(input, is_single && is_open(input) ? read_array(bytes, file_).shape() : Extents{});
    columns_.push_back({0, places_after(width, input)});
    width += size_of(input.shape);
  }
  if (!is_single || holds_one_image(inputs.front().extents())) {
    const Shape shape = is_single ? to_shape(inputs.front().extents()) : Shape{width};
    tables_.push_back(read_images(bytes, file_, shape));
    if (!is_single && !tables_.back().array.column_names().empty()) {
      find_columns_by_name(inputs);
    }
    return;
  }
  tables_.push_back({read_array(bytes, file_), {width}});
  if (const Extents& stored = tables_.back().array.shape();
      !holds_tensors(stored, inputs.front().extents()) && !holds_tensors(stored, {width})) {
    throw InputError({file_},
                     fmt::format("the array is {}, but each sample needs {}",
                                 describe_shape(stored), describe_shape(inputs.front().extents())),
                     "Give the samples along the first axis.");
  }
}

void OnnxSamples::find_columns_by_name(const std::vector<OnnxInput>& inputs) {
  Images& table = tables_.back();
  std::vector<std::string> names = table.array.column_names();
  if (table.label_column) {
    names.erase(names.begin() + *table.label_column);
  }
  std::vector<Columns> named(inputs.size());
  std::size_t matches = 0;
  for (std::int64_t place = 0; place < std::ssize(names); ++place) {
    if (const std::optional<std::size_t> input = find_input(names[place], inputs)) {
      named[*input].places.push_back(place);
      ++matches;
    }
  }
  const auto width_of = [](const Columns& columns) { return columns.places.size(); };
  if (std::ranges::equal(named, columns_, {}, width_of, width_of)) {
    columns_ = std::move(named);
    return;
  }
  std::vector<std::string> order;
  order.reserve(inputs.size());
  for (const OnnxInput& input : inputs) {
    order.push_back(fmt::format("{} for {}", size_of(input.shape), quote(input.name)));
  }
  if (2 * matches > names.size()) {
    throw InputError({file_},
                     "most columns start with the name of an input, but not as many as each takes",
                     fmt::format("Name them so that there are {}.", join(order, ", ")));
  }
  table.array.notes().warnings.push_back(
      fmt::format("The columns of {} do not start with the names of the model's inputs, so they "
                  "are taken in its order: {}.",
                  quote(file_), join(order, ", ")));
}

void OnnxSamples::check_values(const OnnxInput& input, std::size_t index) const {
  if (!input.whole) {
    if (tables_[columns_[index].table].array.holds_bytes() && !scaling_.scale) {
      throw InputError(
          {file_}, "these are bytes, and the model does not say how they were scaled in training",
          "Set workload.input_scale: 0.00392157 for 0 to 1, or 1 for 0 to 255.");
    }
    return;
  }
  const auto [least, most] = *input.whole;
  for (std::int64_t sample = 0; sample < count(); ++sample) {
    for (const double value : values(index, sample)) {
      if (value != std::floor(value) || value < least || value > most) {
        throw InputError(
            {file_},
            fmt::format(
                "sample {} has the value {}, but the input {} takes whole numbers from {} to {}",
                sample, value, quote(input.name), least, most),
            "Give the values as the model takes them.");
      }
    }
  }
}

std::vector<double> OnnxSamples::values(std::size_t input, std::int64_t sample) const {
  const auto& [table, places] = columns_[input];
  const double scale = scaling_.scale.value_or(1);
  std::vector<double> scaled(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) {
    scaled[i] = tables_[table].pixel(sample, places[i]) * scale + scaling_.offset;
  }
  return scaled;
}

std::optional<double> OnnxSamples::exact_step(std::size_t input) const {
  const bool is_whole = tables_[columns_[input].table].array.holds_bytes() && scaling_.offset == 0;
  return is_whole ? scaling_.scale : std::nullopt;
}

std::vector<std::int64_t> OnnxSamples::labels() const {
  const Images& table = tables_.front();
  return table.label_column ? labels_in(table.array, *table.label_column, file_)
                            : std::vector<std::int64_t>{};
}

}  // namespace spikeloom::graphs

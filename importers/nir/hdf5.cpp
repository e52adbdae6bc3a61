#include "importers/nir/hdf5.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <cstring>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "importers/detail/hdf5_crash_guard.hpp"
#include "importers/detail/hdf5_library.hpp"

namespace spikeloom {
namespace hdf5 {
namespace {

std::vector<std::string> read_texts(hid_t dataset, hid_t type, std::size_t count) {
  std::vector<std::string> texts;
  if (checked(HDF5(H5Tis_variable_str)(type)) > 0) {
    std::vector<char*> pointers(count);
    read(dataset, type, H5S_ALL, H5S_ALL, static_cast<void*>(pointers.data()));
    for (char* pointer : pointers) {
      texts.emplace_back(pointer == nullptr ? "" : pointer);
      HDF5(H5free_memory)(pointer);
    }
    return texts;
  }
  const std::size_t width = HDF5(H5Tget_size)(type);
  std::string all(count * width, '\0');
  read(dataset, type, H5S_ALL, H5S_ALL, all.data());
  for (std::size_t first = 0; first < all.size(); first += width) {
    texts.emplace_back(&all[first], strnlen(&all[first], width));
  }
  return texts;
}

class WholeReading : public Walk {
 public:
  explicit WholeReading(std::map<std::string, Hdf5File::Dataset>& found) : found_(found) {}

 private:
  void visit_dataset(hid_t dataset, const std::string& path) override {
    constexpr std::size_t most_values = std::size_t{1} << 28;
    const Handle space(HDF5(H5Dget_space)(dataset));
    const Handle type(HDF5(H5Dget_type)(dataset));
    const auto count = static_cast<std::size_t>(checked(HDF5(H5Sget_simple_extent_npoints)(space)));
    const std::size_t words = 1 + (HDF5(H5Tget_size)(type) - 1) / sizeof(double);
    if (count > (most_values - values_) / words) {
      throw Unreadable{"it holds more than 2 GiB", "Check that it is the right file."};
    }
    values_ += count * words;
    Hdf5File::Dataset& made = found_[path] = {.shape = shape_of(dataset)};
    const H5T_class_t kind = HDF5(H5Tget_class)(type);
    if (kind == H5T_STRING) {
      made.texts = read_texts(dataset, type, count);
    } else if (count > 0 && (kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM)) {
      made.numbers.resize(count);
      read(dataset, HDF5(H5T_NATIVE_DOUBLE_g), H5S_ALL, H5S_ALL, made.numbers.data());
    }
  }

  std::map<std::string, Hdf5File::Dataset>& found_;
  std::size_t values_ = 0;
};

std::map<std::string, Hdf5File::Dataset> read_datasets(std::string image) {
  start();
  const Handle access(HDF5(H5Pcreate)(HDF5(H5P_CLS_FILE_ACCESS_ID_g)));
  checked(HDF5(H5Pset_fapl_core)(access, image.size(), false));
  checked(HDF5(H5Pset_file_image)(access, image.data(), image.size()));
  const Handle root(HDF5(H5Fopen)("/an image in memory", read_only, access));
  std::map<std::string, Hdf5File::Dataset> datasets;
  WholeReading(datasets).visit_group(root, "", 0);
  return datasets;
}

}  // namespace
}  // namespace hdf5

Hdf5File::Hdf5File(std::string_view bytes, std::string file) : file_(std::move(file)) {
  const hdf5::CrashGuard guard(file_);
  try {
    datasets_ = hdf5::read_datasets(std::string(bytes));
  } catch (const hdf5::Unreadable& unreadable) {
    throw unreadable.in(file_);
  }
}

void Hdf5File::reject(const std::string& path, std::string_view cause) const {
  throw InputError({file_}, fmt::format("{} {}", quote(path), cause),
                   "Check that it is the right kind of file, and export it again.");
}

bool Hdf5File::has(const std::string& path) const {
  return datasets_.contains(path) || !children(path).empty();
}

std::vector<std::string> Hdf5File::children(const std::string& group) const {
  const std::string prefix = group + "/";
  std::set<std::string> names;
  for (auto entry = datasets_.lower_bound(prefix);
       entry != datasets_.end() && entry->first.starts_with(prefix); ++entry) {
    names.emplace(split(std::string_view(entry->first).substr(prefix.size()), '/').front());
  }
  return {names.begin(), names.end()};
}

const Hdf5File::Dataset& Hdf5File::at_allowing_infinity(const std::string& path) const {
  const auto found = datasets_.find(path);
  if (found == datasets_.end()) {
    reject(path, "is missing");
  }
  if (std::ranges::any_of(found->second.numbers,
                          [](double number) { return std::isnan(number); })) {
    reject(path, "holds a NaN");
  }
  return found->second;
}

const Hdf5File::Dataset& Hdf5File::at(const std::string& path) const {
  const Dataset& dataset = at_allowing_infinity(path);
  if (std::ranges::any_of(dataset.numbers, [](double number) { return std::isinf(number); })) {
    reject(path, "holds a number that is infinite");
  }
  return dataset;
}

const std::string& Hdf5File::text(const std::string& path) const {
  if (at(path).texts.size() != 1) {
    reject(path, "should be one piece of text");
  }
  return at(path).texts.front();
}

double Hdf5File::number(const std::string& path) const {
  if (at(path).numbers.size() != 1) {
    reject(path, "should be one number");
  }
  return at(path).numbers.front();
}

std::vector<std::int64_t> Hdf5File::counts(const std::string& path) const {
  std::vector<std::int64_t> whole;
  for (const double number : at(path).numbers) {
    if (number < 0 || number > 0x1p31 || number != std::floor(number)) {
      reject(path, "should hold whole numbers from 0");
    }
    whole.push_back(static_cast<std::int64_t>(number));
  }
  return whole;
}

}  // namespace spikeloom

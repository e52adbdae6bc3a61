#include "importers/events/detail/hdf5_source.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>

#include "base/host_limits.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom::events {
namespace {

using hdf5::checked;
using hdf5::Handle;

std::optional<TemporaryFile> copy_unless_plain(InputStream& stream) {
  // A file that is open but has no name any more has no canonical path, which the library needs.
  std::error_code is_nameless;
  const bool has_name = !std::filesystem::canonical(stream.path(), is_nameless).empty();
  if (has_name && stream.can_be_read_again() && !stream.is_gzipped()) {
    return std::nullopt;
  }
  TemporaryFile copy(std::filesystem::temp_directory_path() / "spikeloom.h5");
  std::ofstream out(copy.path(), std::ios::binary);
  while (out && !stream.is_at_end()) {
    out << stream.take_records(1);
  }
  if (!out.flush()) {
    throw InputError({stream.path()}, "an unpacked copy cannot be written to " + copy.path(),
                     "Unpack the file yourself, or name a folder with more room in TMPDIR.");
  }
  return copy;
}

hid_t open_hdf5(const std::string& path) {
  // A chunk often spans many samples, and would be unpacked again for each.
  constexpr std::size_t cached_chunks = 10007;
  constexpr std::size_t cached_bytes = 1 << 25;
  hdf5::start();
  const Handle access(HDF5(H5Pcreate)(HDF5(H5P_CLS_FILE_ACCESS_ID_g)));
  checked(HDF5(H5Pset_cache)(access, 0, cached_chunks, cached_bytes, 1));
#if H5_VERSION_GE(1, 10, 7)
  checked(HDF5(H5Pset_file_locking)(access, false, true));
#endif
  return HDF5(H5Fopen)(path.c_str(), hdf5::read_only, access);
}

class ShapeListing : public hdf5::Walk {
 public:
  explicit ShapeListing(std::map<std::string, Hdf5Source::Shape>& shapes) : shapes_(shapes) {}

 private:
  void visit_dataset(hid_t dataset, const std::string& path) override {
    shapes_[path] = hdf5::shape_of(dataset);
  }

  std::map<std::string, Hdf5Source::Shape>& shapes_;
};

}  // namespace

Hdf5Source::Hdf5Source(InputStream& stream)
    : file_(stream.path()),
      copy_(copy_unless_plain(stream)),
      root_(open_hdf5(copy_ ? copy_->path() : file_)) {
  ShapeListing(shapes_).visit_group(root_, "", 0);
}

void Hdf5Source::reject(const std::string& path, std::string_view cause) const {
  throw InputError({file_}, fmt::format("{} {}", quote(path), cause),
                   "Write the file again. docs/events.md describes its layout.");
}

const Hdf5Source::Shape& Hdf5Source::shape(const std::string& path) const {
  const auto found = shapes_.find(path);
  if (found == shapes_.end() || found->second.empty()) {
    reject(path, "is missing, or is no list");
  }
  return found->second;
}

double Hdf5Source::positive_attribute(const std::string& group, const char* name) const {
  double number = 0;
  if (HDF5(H5Aexists_by_name)(root_, group.c_str(), name, H5P_DEFAULT) > 0) {
    const Handle attribute(
        HDF5(H5Aopen_by_name)(root_, group.c_str(), name, H5P_DEFAULT, H5P_DEFAULT));
    const Handle space(HDF5(H5Aget_space)(attribute));
    if (HDF5(H5Sget_simple_extent_npoints)(space) == 1) {
      checked(HDF5(H5Aread)(attribute, HDF5(H5T_NATIVE_DOUBLE_g), &number));
    }
  }
  if (!std::isfinite(number) || number <= 0) {
    reject(group, fmt::format("needs a number above 0 in its attribute '{}'", name));
  }
  return number;
}

Hdf5Source::Rows::Rows(const Hdf5Source& source, std::string path)
    : source_(source),
      path_(std::move(path)),
      shape_(source.shape(path_)),
      dataset_(HDF5(H5Oopen)(source.root_, path_.c_str(), H5P_DEFAULT)),
      kind_(HDF5(H5Tget_class)(Handle(HDF5(H5Dget_type)(dataset_)))) {
  if (kind_ != H5T_INTEGER && kind_ != H5T_FLOAT && kind_ != H5T_ENUM &&
      (kind_ != H5T_VLEN || shape_.size() != 1)) {
    source.reject(path_, "should hold numbers");
  }
  // gzip packs at most about a thousand bytes into one.
  constexpr double most_numbers_per_byte = 4096;
  hsize_t file_size = 0;
  checked(HDF5(H5Fget_filesize)(source.root_, &file_size));
  if (static_cast<double>(size_of(shape_)) >
      most_numbers_per_byte * static_cast<double>(file_size)) {
    source.reject(
        path_, fmt::format("is {}, which is more than the file can hold", describe_shape(shape_)));
  }
}

void Hdf5Source::Rows::read_into(void* into, hid_t type, const Shape& start,
                                 const Shape& counts) const {
  const std::vector<hsize_t> first(start.begin(), start.end());
  const std::vector<hsize_t> extents(counts.begin(), counts.end());
  const Handle in_file(HDF5(H5Dget_space)(dataset_));
  checked(HDF5(H5Sselect_hyperslab)(in_file, H5S_SELECT_SET, first.data(), nullptr, extents.data(),
                                    nullptr));
  const Handle in_memory(
      HDF5(H5Screate_simple)(static_cast<int>(extents.size()), extents.data(), nullptr));
  hdf5::read(dataset_, type, in_memory, in_file, into);
}

std::vector<double> Hdf5Source::Rows::read(std::int64_t sample) const {
  if (kind_ != H5T_VLEN) {
    return read_part(sample, 0, shape_.size() > 1 ? shape_[1] : 1);
  }
  hvl_t list{};
  read_into(&list, Handle(HDF5(H5Tvlen_create)(HDF5(H5T_NATIVE_DOUBLE_g))), {sample}, {1});
  const std::unique_ptr<void, herr_t (*)(void*)> owner(list.p, HDF5(H5free_memory));
  const auto* numbers = static_cast<const double*>(list.p);
  return {numbers, numbers + list.len};
}

std::vector<double> Hdf5Source::Rows::read_part(std::int64_t sample, std::int64_t first,
                                                std::int64_t count) const {
  Shape start(shape_.size());
  Shape counts = shape_;
  start[0] = sample;
  counts[0] = 1;
  if (shape_.size() > 1) {
    start[1] = first;
    counts[1] = count;
  }
  require_memory(static_cast<double>(size_of(counts)) * sizeof(double), {source_.file_},
                 "Write the file with shorter samples.");
  std::vector<double> numbers(size_of(counts));
  if (!numbers.empty()) {
    read_into(numbers.data(), HDF5(H5T_NATIVE_DOUBLE_g), start, counts);
  }
  return numbers;
}

}  // namespace spikeloom::events

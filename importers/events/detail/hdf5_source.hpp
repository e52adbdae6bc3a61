#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/input_stream.hpp"
#include "base/temporary_file.hpp"
#include "importers/detail/hdf5_library.hpp"

namespace spikeloom::events {

/// An HDF5 file that is read in parts. Its calls throw hdf5::Unreadable or InputError.
class Hdf5Source {
 public:
  using Shape = std::vector<std::int64_t>;

  explicit Hdf5Source(InputStream& stream);

  /// Of all datasets, by path.
  const std::map<std::string, Shape>& shapes() const { return shapes_; }
  const Shape& shape(const std::string& path) const;
  /// The number in an attribute of a group, which must be above 0.
  double positive_attribute(const std::string& group, const char* name) const;

  /// A dataset whose first axis is the samples. It keeps the chunks that it has unpacked.
  class Rows {
   public:
    Rows(const Hdf5Source& source, std::string path);

    /// All of a sample: a number, a row of them, or a list of its own length.
    std::vector<double> read(std::int64_t sample) const;
    /// A part of a sample's first axis, in row-major order.
    std::vector<double> read_part(std::int64_t sample, std::int64_t first,
                                  std::int64_t count) const;

   private:
    void read_into(void* into, hid_t type, const Shape& start, const Shape& counts) const;

    const Hdf5Source& source_;
    std::string path_;
    Shape shape_;
    hdf5::Handle dataset_;
    H5T_class_t kind_;
  };

  [[noreturn]] void reject(const std::string& path, std::string_view cause) const;

 private:
  std::string file_;
  /// The library cannot read a pipe or a gzipped file, so it gets a copy of those.
  std::optional<TemporaryFile> copy_;
  hdf5::Handle root_;
  std::map<std::string, Shape> shapes_;
};

}  // namespace spikeloom::events

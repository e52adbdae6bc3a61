#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "tests/support/files.hpp"

namespace spikeloom::test {

/// A float64 .npy file. `shape` is written as NumPy does: "(2, 3)".
std::string npy_of(const std::string& shape, const std::vector<double>& values);

/// Writes .npy files, by array name, as an archive. Returns its path.
std::string write_npz(const Scratch& folder, const std::string& name,
                      const std::map<std::string, std::string>& arrays);

/// Writes an HDF5 file, through the library itself.
class Hdf5Writer {
 public:
  explicit Hdf5Writer(const std::string& path);
  Hdf5Writer(const Hdf5Writer&) = delete;
  Hdf5Writer& operator=(const Hdf5Writer&) = delete;
  ~Hdf5Writer();

  /// A list of numbers, unless a shape is given.
  void numbers(const std::string& path, const std::vector<double>& values,
               std::vector<std::int64_t> shape = {}) const;
  void texts(const std::string& path, const std::vector<std::string>& values,
             std::vector<std::int64_t> shape = {}) const;

 private:
  void write(const std::string& path, std::int64_t type, const std::vector<std::int64_t>& shape,
             const void* data) const;

  std::int64_t file_;
};

}  // namespace spikeloom::test

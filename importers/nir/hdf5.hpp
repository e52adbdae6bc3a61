#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace spikeloom {

/// The datasets of an HDF5 file, read whole. Attributes and links to other files are passed over.
class Hdf5File {
 public:
  struct Dataset {
    std::vector<std::int64_t> shape;
    std::vector<double> numbers;  ///< In row-major order.
    std::vector<std::string> texts;
  };

  static bool recognises(std::string_view bytes) { return bytes.starts_with("\x89HDF\r\n"); }

  /// Throws InputError for a damaged file.
  Hdf5File(std::string_view bytes, std::string file);

  const std::string& name() const { return file_; }
  /// Whether there is a dataset at a path such as "layer/1/weight", or any below it.
  bool has(const std::string& path) const;
  /// The names directly below a group, in alphabetical order.
  std::vector<std::string> children(const std::string& group) const;

  // These throw InputError if the dataset is missing, of another kind, or not finite.
  const Dataset& at(const std::string& path) const;
  const std::string& text(const std::string& path) const;
  double number(const std::string& path) const;
  /// Whole numbers from 0 to 2^31.
  std::vector<std::int64_t> counts(const std::string& path) const;
  /// Like `at`, for numbers such as a threshold that is never reached. NaN is still refused.
  const Dataset& at_allowing_infinity(const std::string& path) const;

 private:
  [[noreturn]] void reject(const std::string& path, std::string_view cause) const;

  std::string file_;
  std::map<std::string, Dataset> datasets_;
};

}  // namespace spikeloom

#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bit>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "base/error.hpp"

namespace spikeloom::test {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// A folder that is removed with all that it holds.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::string path(const std::string& name) const { return folder_ + "/" + name; }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& content) const;

 private:
  std::string folder_;
};

/// Unpacked, if it is gzipped.
std::string read_file(const std::string& path);
std::string gzip(const std::string& content);

using CsvRow = std::map<std::string, std::string>;
/// For tables without quoted cells.
std::vector<CsvRow> read_csv(const std::string& path);

/// The message of the InputError that `action` throws.
template <typename Action>
std::string input_error(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no InputError was thrown";
}

/// Builds a big-endian binary file.
struct BigEndian {
  std::string bytes;

  BigEndian& put(std::uint64_t value, int size) {
    for (int byte = size - 1; byte >= 0; --byte) {
      bytes += static_cast<char>(value >> (8 * byte));
    }
    return *this;
  }
  BigEndian& i32s(std::initializer_list<int> values) {
    for (const int value : values) {
      put(static_cast<std::uint32_t>(value), 4);
    }
    return *this;
  }
  BigEndian& f32s(const std::vector<float>& values) {
    for (const float value : values) {
      put(std::bit_cast<std::uint32_t>(value), 4);
    }
    return *this;
  }
};

/// A version 1 .npy file.
std::string npy(const std::string& type, const std::string& shape, const std::string& data,
                bool fortran_order = false);

/// Tests on other people's data, which the project does not hold. They skip where it is absent.
class ReferenceTest : public ::testing::Test {
 protected:
  void SetUp() override;
  static std::string reference(const std::string& name);
};

}  // namespace spikeloom::test

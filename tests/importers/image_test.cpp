#include <stb_image_write.h>

#include <array>

#include "importers/images.hpp"
#include "tests/support/files.hpp"

namespace spikeloom::test {
namespace {

using namespace std::string_literals;

constexpr int grey_step = 80;

/// Its quarters A, B, C and D, in the order of reading, are ever lighter.
std::string jpeg_of_quarters() {
  constexpr int rows = 32;
  constexpr int columns = 64;
  std::vector<std::uint8_t> grey;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      grey.push_back(grey_step * (2 * (2 * row / rows) + 2 * column / columns));
    }
  }
  std::string jpeg;
  const auto append = [](void* text, void* data, int size) {
    static_cast<std::string*>(text)->append(static_cast<const char*>(data), size);
  };
  stbi_write_jpg_to_func(append, &jpeg, columns, rows, 1, grey.data(), 95);
  return jpeg;
}

std::string with_exif(std::string jpeg, const std::string& tiff) {
  return jpeg.insert(2, "\xFF\xE1\0"s + static_cast<char>(tiff.size() + 8) + "Exif\0\0"s + tiff);
}

std::string corners_of(const std::string& jpeg) {
  constexpr std::size_t rows = 8;
  constexpr std::size_t columns = 12;
  const std::vector<std::uint8_t> pixels = read_image(jpeg, "file", rows, columns);
  std::string letters;
  for (const std::size_t corner :
       {std::size_t{0}, columns - 1, (rows - 1) * columns, rows * columns - 1}) {
    letters += static_cast<char>('A' + (pixels[3 * corner] + grey_step / 2) / grey_step);
  }
  return letters;
}

// Exif's tag 274 says which sides of the picture the first stored row and column are.
TEST(Images, AJpegIsTurnedAsItsOrientationSays) {
  const std::array upright{"ABCD", "BADC", "DCBA", "CDAB", "ACBD", "CADB", "DBCA", "BDAC"};
  const std::string jpeg = jpeg_of_quarters();
  for (char value = 1; value <= 8; ++value) {
    const std::string big = "MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0"s + value + "\0\0"s;
    const std::string little = "II*\0\x08\0\0\0\1\0\x12\1\3\0\1\0\0\0"s + value + "\0\0\0"s;
    EXPECT_EQ(corners_of(with_exif(jpeg, big)), upright.at(value - 1));
    EXPECT_EQ(corners_of(with_exif(jpeg, little)), upright.at(value - 1));
  }
  EXPECT_EQ(corners_of(jpeg), "ABCD");
  EXPECT_EQ(corners_of(with_exif(jpeg, "MM\0*\0\0\x7F\0"s)), "ABCD");
}

}  // namespace
}  // namespace spikeloom::test

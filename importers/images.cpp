#include "importers/images.hpp"

#include <fmt/core.h>
#include <stb_image.h>
#include <stb_image_resize.h>
#include <memory>

#include "importers/detail/exif.hpp"
#include "importers/folder.hpp"

namespace spikeloom {
namespace {

constexpr int channels = 3;
constexpr std::int64_t most_pixels = 100'000'000;

/// `rows` and `columns` are those of the result.
std::vector<std::uint8_t> turn_upright(const std::vector<std::uint8_t>& stored,
                                       Orientation orientation, int rows, int columns) {
  const auto [stored_rows, stored_columns] = orientation.stored(rows, columns);
  std::vector<std::uint8_t> upright;
  upright.reserve(stored.size());
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      auto [from_row, from_column] = orientation.stored(row, column);
      from_row = orientation.reverses_rows ? stored_rows - 1 - from_row : from_row;
      from_column = orientation.reverses_columns ? stored_columns - 1 - from_column : from_column;
      const auto pixel =
          stored.begin() + (std::int64_t{from_row} * stored_columns + from_column) * channels;
      upright.insert(upright.end(), pixel, pixel + channels);
    }
  }
  return upright;
}

}  // namespace

std::vector<FileName> list_images(const FileName& folder) {
  std::vector<FileName> files = list_files(folder, {".jpg", ".jpeg", ".png"});

  if (files.empty()) {
    throw InputError(folder.named_at,
                     fmt::format("the folder '{}' has no readable .jpg or .png files", folder.path),
                     "Name the folder that holds the images themselves.");
  }

  return files;
}

std::vector<std::uint8_t> read_image(std::string_view bytes, const std::string& file, int rows,
                                     int columns) {
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const auto size = static_cast<int>(bytes.size());
  int width = 0;
  int height = 0;
  std::unique_ptr<stbi_uc, void (*)(void*)> pixels(nullptr, stbi_image_free);
  if ((bytes.starts_with("\xFF\xD8") || bytes.starts_with("\x89PNG")) &&
      stbi_info_from_memory(data, size, &width, &height, nullptr) != 0 &&
      std::int64_t{width} * height <= most_pixels) {
    pixels.reset(stbi_load_from_memory(data, size, &width, &height, nullptr, channels));
  }
  if (!pixels) {
    throw InputError({file}, "this is not a whole JPEG or PNG image of at most 100 megapixels",
                     "Save it again, or move it out of the folder.");
  }
  const Orientation orientation =
      bytes.starts_with("\xFF\xD8") ? read_orientation(bytes) : Orientation{};
  const auto [stored_rows, stored_columns] = orientation.stored(rows, columns);
  std::vector<std::uint8_t> resized(static_cast<std::size_t>(rows) * columns * channels);
  stbir_resize_uint8_generic(pixels.get(), width, height, 0, resized.data(), stored_columns,
                             stored_rows, 0, channels, STBIR_ALPHA_CHANNEL_NONE, 0,
                             STBIR_EDGE_CLAMP, STBIR_FILTER_TRIANGLE, STBIR_COLORSPACE_LINEAR,
                             nullptr);
  return turn_upright(resized, orientation, rows, columns);
}

}  // namespace spikeloom

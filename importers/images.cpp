#include "importers/images.hpp"

#include <fmt/core.h>
#include <stb_image.h>
#include <stb_image_resize.h>
#include <algorithm>
#include <filesystem>
#include <memory>

#include "base/text.hpp"
#include "importers/folder.hpp"

namespace spikeloom {
namespace {

constexpr int channels = 3;
constexpr std::int64_t most_pixels = 100'000'000;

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
  std::vector<std::uint8_t> resized(static_cast<std::size_t>(rows) * columns * channels);
  stbir_resize_uint8_generic(pixels.get(), width, height, 0, resized.data(), columns, rows, 0,
                             channels, STBIR_ALPHA_CHANNEL_NONE, 0, STBIR_EDGE_CLAMP,
                             STBIR_FILTER_TRIANGLE, STBIR_COLORSPACE_LINEAR, nullptr);
  return resized;
}

}  // namespace spikeloom

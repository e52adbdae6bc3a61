#include "importers/events/detail/unpack.hpp"

#include <lz4frame.h>
#include <zstd.h>
#include <array>
#include <memory>

#include "base/input_files.hpp"

namespace spikeloom::events {
namespace {

struct UnpackingStep {
  std::size_t taken = 0;
  std::size_t made = 0;
  bool has_failed = false;
  bool is_done = false;
};

using UnpackedChunk = std::array<char, std::size_t{1} << 16>;

/// The size that a frame states is not trusted, so the result grows as it is made.
template <typename Advance>
std::optional<std::string> unpack_in_steps(std::string_view packed, const std::string& file,
                                           Advance advance) {
  std::string bytes;
  UnpackedChunk chunk;
  while (true) {
    const UnpackingStep step = advance(packed, chunk);
    if (step.has_failed || (!step.is_done && step.taken + step.made == 0)) {
      return std::nullopt;
    }
    append_within_limit(bytes, {chunk.data(), step.made}, file);
    packed.remove_prefix(step.taken);
    if (step.is_done) {
      return bytes;
    }
  }
}

}  // namespace

std::optional<std::string> unpack_lz4(std::string_view packed, const std::string& file) {
  LZ4F_dctx* context = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)) != 0) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<LZ4F_dctx, std::size_t (*)(LZ4F_dctx*)> owner(
      context, LZ4F_freeDecompressionContext);
  return unpack_in_steps(packed, file, [context](std::string_view rest, UnpackedChunk& chunk) {
    std::size_t taken = rest.size();
    std::size_t made = chunk.size();
    const std::size_t status =
        LZ4F_decompress(context, chunk.data(), &made, rest.data(), &taken, nullptr);
    return UnpackingStep{taken, made, LZ4F_isError(status) != 0, status == 0};
  });
}

std::optional<std::string> unpack_zstd(std::string_view packed, const std::string& file) {
  const std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context(ZSTD_createDCtx(),
                                                                        ZSTD_freeDCtx);
  if (!context) {
    throw std::bad_alloc();
  }
  return unpack_in_steps(packed, file, [&context](std::string_view rest, UnpackedChunk& chunk) {
    ZSTD_inBuffer in{rest.data(), rest.size(), 0};
    ZSTD_outBuffer out{chunk.data(), chunk.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context.get(), &out, &in);
    return UnpackingStep{in.pos, out.pos, ZSTD_isError(status) != 0, status == 0};
  });
}

}  // namespace spikeloom::events

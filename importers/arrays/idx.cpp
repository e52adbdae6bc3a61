// The IDX format of MNIST: two zero bytes, a type, a rank, the extents, and big-endian numbers.

#include <optional>

#include "base/byte_reader.hpp"
#include "base/registry.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom {
namespace {

std::optional<ElementType> element_type(char code) {
  using enum ElementType::Kind;
  switch (code) {
    case 0x08:
      return ElementType{unsigned_integer, 1, std::endian::big};
    case 0x09:
      return ElementType{signed_integer, 1, std::endian::big};
    case 0x0B:
      return ElementType{signed_integer, 2, std::endian::big};
    case 0x0C:
      return ElementType{signed_integer, 4, std::endian::big};
    case 0x0D:
      return ElementType{real, 4, std::endian::big};
    case 0x0E:
      return ElementType{real, 8, std::endian::big};
    default:
      return std::nullopt;
  }
}

class IdxFormat : public ArrayFormat {
 public:
  bool recognises(std::string_view bytes) const override {
    // The first extent is below 2^24, which tells this from bare labels that start 0, 0, 8.
    return bytes.size() >= 8 && bytes[0] == 0 && bytes[1] == 0 && element_type(bytes[2]) &&
           bytes[3] > 0 && bytes[4] == 0;
  }

  Array read(std::string_view bytes, const std::string& file) const override {
    ByteReader reader(bytes, file, std::endian::big);
    const std::optional<ElementType> type = element_type(reader.take(3).back());
    reader.check(type.has_value(), "the type of the numbers is unknown");
    std::vector<std::int64_t> shape(reader.u8());
    for (std::int64_t& extent : shape) {
      extent = reader.u32();
    }
    return {shape, type.value_or(ElementType{}), std::string(reader.take(reader.left())), file};
  }
};

const Registration<ArrayFormat, IdxFormat> idx_registration("idx", "The format of MNIST's files");

}  // namespace
}  // namespace spikeloom

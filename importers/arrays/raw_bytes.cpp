// A file with no header, in which each byte is a number. Doryta's labels are stored so.

#include "base/registry.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom {
namespace {

class RawBytesFormat : public ArrayFormat {
 public:
  /// Nothing marks such a file, so it is read only when asked for by name.
  bool recognises(std::string_view /*bytes*/) const override { return false; }

  Array read(std::string_view bytes, const std::string& file) const override {
    return {{std::ssize(bytes)}, ElementType{}, std::string(bytes), file};
  }
};

const Registration<ArrayFormat, RawBytesFormat> raw_bytes_registration(
    "bytes", "Labels as one byte each, in a file whose name ends in .bin");

}  // namespace
}  // namespace spikeloom

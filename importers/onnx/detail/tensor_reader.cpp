#include "importers/onnx/detail/tensor_reader.hpp"

#include <fmt/core.h>
#include <onnx/onnx_pb.h>
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <filesystem>
#include "base/host_limits.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom::graphs {

namespace {

struct StoredType {
  ElementType::Kind kind;
  int bits;
};

/// By the numbers of TensorProto.DataType, of which older headers lack the last.
const std::map<std::int64_t, StoredType>& stored_types() {
  using enum ElementType::Kind;
  static const std::map<std::int64_t, StoredType> types{{1, {real, 32}},
                                                        {2, {unsigned_integer, 8}},
                                                        {3, {signed_integer, 8}},
                                                        {4, {unsigned_integer, 16}},
                                                        {5, {signed_integer, 16}},
                                                        {6, {signed_integer, 32}},
                                                        {7, {signed_integer, 64}},
                                                        {9, {unsigned_integer, 8}},
                                                        {10, {real, 16}},
                                                        {11, {real, 64}},
                                                        {12, {unsigned_integer, 32}},
                                                        {13, {unsigned_integer, 64}},
                                                        {21, {unsigned_integer, 4}},
                                                        {22, {signed_integer, 4}}};
  return types;
}

/// What a tensor lists in place of raw data, as the bytes that those would have.
std::string listed_bytes(const onnx::TensorProto& tensor, int bits) {
  std::string bytes;
  const auto append = [&bytes, bits](std::uint64_t word) {
    for (int shift = 0; shift < bits; shift += 8) {
      bytes.push_back(static_cast<char>(word >> shift));
    }
  };
  std::ranges::for_each(tensor.int32_data(), append);
  std::ranges::for_each(tensor.int64_data(), append);
  std::ranges::for_each(tensor.uint64_data(), append);
  for (const float value : tensor.float_data()) {
    append(std::bit_cast<std::uint32_t>(value));
  }
  for (const double value : tensor.double_data()) {
    append(std::bit_cast<std::uint64_t>(value));
  }
  return bytes;
}

/// Nearly all of a model is float32, so that has a quicker way than `element_at`.
float native_float_at(std::string_view bytes, std::size_t index) {
  float value = 0;
  std::memcpy(&value, &bytes[index * sizeof value], sizeof value);
  return value;
}

double element_at(std::string_view bytes, std::size_t index, StoredType type) {
  if (type.bits == 4) {
    const int nibble = static_cast<unsigned char>(bytes[index / 2]) >> (index % 2 * 4) & 0xF;
    return type.kind == ElementType::Kind::signed_integer && nibble >= 8 ? nibble - 16 : nibble;
  }
  const std::size_t width = type.bits / 8;
  return decode_element(bytes.substr(index * width, width),
                        {type.kind, width, std::endian::little});
}

}  // namespace

std::optional<WholeRange> whole_range_of(std::int64_t type) {
  const auto found = stored_types().find(type);
  if (found == stored_types().end() || found->second.kind == ElementType::Kind::real) {
    return std::nullopt;
  }
  const double count = type == onnx::TensorProto::BOOL ? 2 : std::exp2(found->second.bits);
  const double least = found->second.kind == ElementType::Kind::signed_integer ? -count / 2 : 0;
  return WholeRange{least, least + count - 1};
}

void TensorReader::check(bool holds, std::string_view cause, std::string_view remedy) const {
  if (!holds) {
    throw InputError({file_}, cause, remedy);
  }
}

std::string TensorReader::read_beside_model(const std::string& name) {
  const std::filesystem::path path = std::filesystem::path(file_).parent_path() / name;
  std::error_code failure;
  const std::uintmax_t size = std::filesystem::file_size(path, failure);
  check(!failure, fmt::format("cannot read its weights from {}", quote(name)),
        "Keep that file beside the model.");
  require_memory(4 * static_cast<double>(size), {path}, "Use a smaller model.");
  return files_.read_as_stored({path, {file_}});
}

std::string_view TensorReader::read_external(const onnx::TensorProto& tensor) {
  std::map<std::string, std::string> entries;
  for (const onnx::StringStringEntryProto& entry : tensor.external_data()) {
    entries[entry.key()] = entry.value();
  }
  const std::filesystem::path name = std::filesystem::path(entries["location"]).lexically_normal();
  check(!name.empty() && name.is_relative() && *name.begin() != "..",
        "its weights lie outside its own folder", "Keep them beside the model.");
  const auto [known, is_new] = external_.try_emplace(name);
  if (is_new) {
    known->second = read_beside_model(name);
  }
  const auto offset = static_cast<std::size_t>(parse_integer(entries["offset"]).value_or(0));
  const auto length = static_cast<std::size_t>(parse_integer(entries["length"]).value_or(-1));
  check(offset <= known->second.size(), quote(name.string()) + " is cut short");
  return std::string_view(known->second).substr(offset, length);
}

Tensor TensorReader::read(const onnx::TensorProto& tensor) {
  const std::string name = "the tensor " + quote(tensor.name());
  check(stored_types().contains(tensor.data_type()), name + " holds values of an unsupported type",
        "Export the model in float32, or quantise it to integers of 4 bits or more.");
  const StoredType type = stored_types().at(tensor.data_type());
  const Extents shape(tensor.dims().begin(), tensor.dims().end());
  check(std::ranges::all_of(shape, [](std::int64_t extent) { return extent >= 0; }),
        name + " has a negative size");

  const std::string listed = listed_bytes(tensor, type.bits);
  std::string_view bytes = tensor.raw_data().empty() ? listed : tensor.raw_data();
  if (tensor.data_location() == onnx::TensorProto::EXTERNAL) {
    bytes = read_external(tensor);
  }
  const double needed = std::ceil(static_cast<double>(size_of(shape)) * type.bits / 8);
  check(needed == static_cast<double>(bytes.size()),
        fmt::format("{} needs {:.0f} bytes, but has {}", name, needed, bytes.size()),
        "The file is damaged or cut short. Write or copy it again.");
  require_memory(32 * static_cast<double>(size_of(shape)), {file_}, "Use a smaller model.");

  const bool is_native_float =
      tensor.data_type() == onnx::TensorProto::FLOAT && std::endian::native == std::endian::little;
  std::vector<double> values(size_of(shape));
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = is_native_float ? native_float_at(bytes, i) : element_at(bytes, i, type);
  }
  check(std::ranges::none_of(values, [](double value) { return std::isnan(value); }),
        name + " holds a NaN", "Check that the training did not diverge.");
  return {shape, std::move(values), whole_range_of(tensor.data_type())};
}

}  // namespace spikeloom::graphs

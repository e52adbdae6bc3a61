#include "importers/doryta/doryta_file.hpp"

#include <array>

#include "base/byte_reader.hpp"

namespace spikeloom::doryta {
namespace {

constexpr std::string_view magic = "\x23\x43\x2B\xC4";
constexpr std::size_t least_neuron_bytes = 30;
constexpr int dense_record = 1;
constexpr int convolution_record = 2;

class ModelReader {
 public:
  ModelReader(std::string_view bytes, const std::string& file)
      : reader_(bytes, file, std::endian::big), file_(file) {}

  ModelFile read() {
    const int projections = read_header();
    for (int i = 0; i < projections; ++i) {
      read_projection();
    }
    for (std::int64_t id = 0; id < neuron_count_; ++id) {
      read_neuron();
      if (version_ == 1) {
        read_listed_weights(id);
      } else {
        read_weight_blocks(id);
      }
    }
    reader_.check(reader_.left() == 0, "there is data after the last neuron");
    return std::move(model_);
  }

 private:
  struct DenseRecord {
    Range sources;
    Range targets;
  };

  /// Returns the number of projections.
  int read_header() {
    reader_.take(magic.size());
    version_ = reader_.u16();
    if (version_ != 1 && version_ != 2) {
      throw InputError({file_},
                       "this is version " + std::to_string(version_) + " of Doryta's format",
                       "Save the model as version 1 or 2.");
    }
    neuron_count_ = reader_.i32();
    reader_.expect_items(neuron_count_, least_neuron_bytes);
    const int groups = version_ == 1 ? reader_.u8() : reader_.u16();
    const int projections = version_ == 1 ? reader_.u8() : reader_.u16();
    model_.tick = reader_.finite_f32();
    reader_.check(model_.tick > 0, "the length of a tick is not positive");

    std::int64_t first = 0;
    for (int i = 0; i < groups; ++i) {
      const std::int64_t size = reader_.i32();
      reader_.check(size > 0, "a group is empty");
      model_.groups.push_back({first, first + size});
      first += size;
    }
    reader_.check(first == neuron_count_ && first > 0, "the groups do not add up to the neurons");
    return projections;
  }

  Range read_range() {
    const std::int64_t first = reader_.i32();
    const std::int64_t last = reader_.i32();
    reader_.check(0 <= first && first <= last && last < neuron_count_,
                  "a range of neurons is outside the model");
    return {first, last + 1};
  }

  std::vector<float> read_weights(std::int64_t count) {
    reader_.expect_items(count, sizeof(float));
    std::vector<float> weights(count);
    for (float& weight : weights) {
      weight = reader_.finite_f32();
    }
    return weights;
  }

  void read_projection() {
    const int kind = version_ == 1 ? dense_record : reader_.u8();
    reader_.check(kind == dense_record || kind == convolution_record,
                  "a projection is neither dense nor a convolution");
    const Range sources = read_range();
    const Range targets = read_range();
    if (kind == dense_record) {
      dense_.push_back({sources, targets});
    } else {
      read_convolution(sources, targets);
    }
  }

  void read_convolution(Range sources, Range targets) {
    std::array<std::int64_t, 10> fields{};
    for (std::int64_t& field : fields) {
      field = reader_.i32();
      reader_.check(field >= 0, "a convolution has a negative size");
    }
    const auto [in_h, in_w, out_h, out_w, pad_h, pad_w, stride_h, stride_w, k_h, k_w] = fields;
    reader_.check(in_h * in_w == sources.size() && out_h * out_w == targets.size() &&
                      std::min({stride_h, stride_w, k_h, k_w}) > 0,
                  "a convolution's sizes do not match its neurons");
    const ConvolutionGeometry geometry{
        {1, in_h, in_w}, {1, out_h, out_w}, {k_h, stride_h, pad_h}, {k_w, stride_w, pad_w}};
    model_.convolutions.push_back({sources, targets, geometry, read_weights(k_h * k_w)});
  }

  void read_neuron() {
    Neuron& neuron = model_.neurons.emplace_back();
    neuron.potential = reader_.finite_f32();
    if (reader_.finite_f32() != 0) {
      throw InputError(
          {file_}, "neuron " + std::to_string(model_.neurons.size() - 1) + " starts with a current",
          "Set initial currents to zero; initial potentials may have any value.");
    }
    for (float* field :
         {&neuron.rest, &neuron.reset, &neuron.threshold, &neuron.tau, &neuron.resistance}) {
      *field = reader_.finite_f32();
    }
    reader_.check(neuron.tau > 0, "a neuron's time constant is not positive");
  }

  /// Version 1 lists the weights alone, in the order of the projections.
  void read_listed_weights(std::int64_t id) {
    std::int64_t unread = reader_.i32();
    for (const DenseRecord& record : dense_) {
      if (record.sources.contains(id)) {
        model_.rows.push_back({id, record.targets, read_weights(record.targets.size())});
        unread -= record.targets.size();
      }
    }
    reader_.check(unread == 0, "a neuron's weights do not match its projections");
  }

  void read_weight_blocks(std::int64_t id) {
    for (int blocks = reader_.u16(); blocks > 0; --blocks) {
      const Range targets = read_range();
      model_.rows.push_back({id, targets, read_weights(targets.size())});
    }
  }

  ByteReader reader_;
  std::string file_;
  int version_ = 0;
  std::int64_t neuron_count_ = 0;
  std::vector<DenseRecord> dense_;
  ModelFile model_;
};

}  // namespace

bool is_model_file(std::string_view bytes) {
  return bytes.starts_with(magic);
}

ModelFile read_model_file(std::string_view bytes, const std::string& file) {
  return ModelReader(bytes, file).read();
}

}  // namespace spikeloom::doryta

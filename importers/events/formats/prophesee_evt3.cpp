// Prophesee's EVT 3.0, after its "EVT 3.0 Format": words of 16 bits, whose top four are their type.
// A word gives only what has changed. Triggers and the sensor's other words are passed over.

#include "base/registry.hpp"
#include "importers/events/detail/evt_format.hpp"
#include "importers/events/detail/numbers.hpp"

namespace spikeloom::events {
namespace {

class Evt3Decoder : public EvtDecoder {
 public:
  static constexpr std::string_view version = "3.0";
  static constexpr std::size_t word_size = 2;

  using EvtDecoder::EvtDecoder;

  void decode(std::uint64_t word) {
    const std::uint32_t coordinate = bits_of(word, 0, 11);
    const std::uint32_t polarity = bits_of(word, 11, 1);
    const std::uint32_t content = bits_of(word, 0, 12);
    switch (bits_of(word, 12, 4)) {
      case row:
        vector_.y = coordinate;
        break;
      case single_event:
        emit(time_low_, {coordinate, vector_.y, polarity});
        break;
      case vector_start:
        vector_.x = coordinate;
        vector_.polarity = polarity;
        break;
      case vector_of_12:
        emit_vector(content, 12);
        break;
      case vector_of_8:
        emit_vector(content, 8);
        break;
      case time_low:
        set_time_low(content);
        break;
      case time_high:
        set_time_high(content);
        break;
      default:
        break;
    }
  }

 private:
  static constexpr std::uint32_t row = 0;
  static constexpr std::uint32_t single_event = 2;
  static constexpr std::uint32_t vector_start = 3;
  static constexpr std::uint32_t vector_of_12 = 4;
  static constexpr std::uint32_t vector_of_8 = 5;
  static constexpr std::uint32_t time_low = 6;
  static constexpr std::uint32_t time_high = 8;

  void emit_vector(std::uint32_t mask, int length) {
    for (int bit = 0; bit < length; ++bit, ++vector_.x) {
      if (bits_of(mask, bit, 1) != 0) {
        emit(time_low_, vector_);
      }
    }
  }

  /// A camera repeats the high bits often, and its low bits may step back a little without a wrap.
  /// expelliarmus writes the high bits only once, and leaves each wrap of the low ones to its
  /// reader.
  void set_time_low(std::uint32_t low) {
    if (low < time_low_ && high_words_ == 1) {
      set_time_base(time_base() + (1 << 12));
    }
    time_low_ = low;
  }

  void set_time_high(std::uint32_t high) {
    const std::int64_t base = high_.unwrap(high) << 12;
    time_low_ = base == time_base() ? time_low_ : 0;
    set_time_base(base);
    ++high_words_;
  }

  WrappingCounter high_{12};
  std::uint64_t high_words_ = 0;
  std::uint32_t time_low_ = 0;
  SensorEvent vector_;  ///< The next event of a vector. Single events share its row.
};

const Registration<EventFormat, EvtFormat<Evt3Decoder>> evt3_registration(
    "evt3", "Prophesee's RAW, in EVT 3.0");

}  // namespace
}  // namespace spikeloom::events

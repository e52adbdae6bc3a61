// Prophesee's EVT 2.0, after its "EVT 2.0 Format": words of 32 bits, whose top four are their type.
// Triggers and the sensor's other words are passed over.

#include "base/registry.hpp"
#include "importers/events/detail/evt_format.hpp"
#include "importers/events/detail/numbers.hpp"

namespace spikeloom::events {
namespace {

class Evt2Decoder : public EvtDecoder {
 public:
  static constexpr std::string_view version = "2.0";
  static constexpr std::size_t word_size = 4;

  using EvtDecoder::EvtDecoder;

  void decode(std::uint64_t word) {
    const std::uint32_t type = bits_of(word, 28, 4);
    if (type == time_high) {
      set_time_base(high_.unwrap(bits_of(word, 0, 28)) << 6);
    } else if (type == off_event || type == on_event) {
      emit(bits_of(word, 22, 6), {bits_of(word, 11, 11), bits_of(word, 0, 11), type});
    }
  }

 private:
  static constexpr std::uint32_t off_event = 0;
  static constexpr std::uint32_t on_event = 1;
  static constexpr std::uint32_t time_high = 8;

  WrappingCounter high_{28};
};

const Registration<EventFormat, EvtFormat<Evt2Decoder>> evt2_registration(
    "evt2", "Prophesee's RAW, in EVT 2.0");

}  // namespace
}  // namespace spikeloom::events

#pragma once

#include <fmt/core.h>

#include "base/byte_reader.hpp"
#include "base/text.hpp"
#include "importers/events/detail/prophesee_header.hpp"

namespace spikeloom::events {

/// What the decoders of EVT share. A recording may start in the middle of the camera's stream, so
/// its first events may come before any time. Prophesee's own decoders leave those out too.
class EvtDecoder {
 public:
  explicit EvtDecoder(EventSink& sink) : sink_(sink) {}

  void warn_of_untimed_events() const {
    if (untimed_ > 0) {
      sink_.warn(fmt::format("{} events come before the first time stamp, and are left out.",
                             with_commas(untimed_)));
    }
  }

 protected:
  /// What an event's own few bits of time are added to. It is negative until it is set.
  std::int64_t time_base() const { return time_base_; }
  void set_time_base(std::int64_t time) { time_base_ = time; }

  void emit(std::int64_t time, const SensorEvent& event) {
    if (time_base_ >= 0) {
      sink_.add_from_camera(time_base_ + time, event);
    } else {
      ++untimed_;
    }
  }

 private:
  EventSink& sink_;
  std::int64_t time_base_ = -1;
  std::uint64_t untimed_ = 0;
};

/// A Prophesee RAW file: its header, and then little-endian words for a decoder.
template <typename Decoder>
class EvtFormat : public EventFormat {
 public:
  bool recognises(InputStream& stream) const override {
    const PropheseeHeader header(stream);
    return header.evt_version() == Decoder::version && !header.text().is_followed_by_text;
  }

  std::vector<std::string_view> extensions() const override { return {".raw"}; }

  void read(InputStream& stream, EventSink& sink) const override {
    const PropheseeHeader header(stream);
    stream.skip(header.text().size);
    sink.set_sensor(header.sensor());
    Decoder decoder(sink);
    while (!stream.is_at_end()) {
      ByteReader words(stream.take_records(Decoder::word_size), stream.path(), std::endian::little);
      while (words.left() > 0) {
        decoder.decode(assemble(words.take(Decoder::word_size), std::endian::little));
      }
    }
    decoder.warn_of_untimed_events();
  }
};

}  // namespace spikeloom::events

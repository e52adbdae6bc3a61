#pragma once

#include <string>

#include "importers/events/detail/text_header.hpp"
#include "importers/events/event_format.hpp"

namespace spikeloom::events {

/// The lines of "% keyword value" with which Prophesee's RAW and DAT files start.
class PropheseeHeader {
 public:
  /// Only peeks.
  explicit PropheseeHeader(InputStream& stream) : text_(peek_header(stream, "% ")) {}

  const TextHeader& text() const { return text_; }
  /// A RAW file's version of EVT, such as "2.0", or nothing.
  std::string evt_version() const;
  Sensor sensor() const;

 private:
  TextHeader text_;
};

}  // namespace spikeloom::events

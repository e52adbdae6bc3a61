#include "importers/events/detail/prophesee_header.hpp"

#include "base/text.hpp"

namespace spikeloom::events {

// Older files have "% evt 3.0", and newer ones "% format EVT3;height=720;width=1280".
std::string PropheseeHeader::evt_version() const {
  const std::string_view format = text_.find("format evt").value_or("");
  std::string version(text_.find("evt ").value_or(split(format, ';').front()));
  std::erase(version, '.');
  if (!parse_integer(version)) {
    return "";
  }
  return version.substr(0, 1) + "." + (version.size() > 1 ? version.substr(1) : "0");
}

Sensor PropheseeHeader::sensor() const {
  Sensor sensor{.width = parse_extent(text_.find("width ").value_or("")),
                .height = parse_extent(text_.find("height ").value_or(""))};
  if (const auto sides = split(text_.find("geometry ").value_or(""), 'x'); sides.size() == 2) {
    sensor.width = parse_extent(sides[0]);
    sensor.height = parse_extent(sides[1]);
  }
  for (const std::string_view option : split(text_.find("format ").value_or(""), ';')) {
    const std::int64_t extent = parse_extent(option.substr(option.find('=') + 1));
    if (option.starts_with("width=")) {
      sensor.width = extent;
    } else if (option.starts_with("height=")) {
      sensor.height = extent;
    }
  }
  return sensor;
}

}  // namespace spikeloom::events

// HDF5 files, whose layout of events shows only once they are open.

#include <fmt/core.h>
#include <cmath>

#include "base/registry.hpp"
#include "importers/detail/hdf5_crash_guard.hpp"
#include "importers/events/detail/hdf5_layout.hpp"
#include "importers/events/detail/numbers.hpp"
#include "importers/nir/hdf5.hpp"

namespace spikeloom::events {
namespace {

[[noreturn]] void refuse_hdf5_layout(const Hdf5Source& source, const std::string& file) {
  constexpr std::size_t most_named = 6;
  if (source.shapes().contains("node/type")) {
    throw InputError({file}, "this is a NIR graph, and not input for one",
                     "Name a recording here, such as one that nir.write_data has written.");
  }
  std::vector<std::string> names;
  for (const auto& [path, shape] : source.shapes()) {
    if (names.size() == most_named) {
      names.emplace_back("and more");
      break;
    }
    names.push_back(quote(path));
  }
  throw InputError(
      {file},
      fmt::format("this HDF5 file is neither NIR data nor laid out as SHD is; it has {}",
                  names.empty() ? "no dataset" : join(names, ", ")),
      "Save its events with numpy.savez, as lists called t, x, y and p, or step and neuron.");
}

class Hdf5EventsFormat : public EventFormat {
 public:
  bool recognises(InputStream& stream) const override {
    return Hdf5File::recognises(stream.peek(8));
  }

  std::vector<std::string_view> extensions() const override { return {".h5", ".hdf5"}; }

  void read(InputStream& stream, EventSink& sink) const override {
    const hdf5::CrashGuard guard(stream.path());
    try {
      const Hdf5Source source(stream);
      for (const auto& [name, entry] : Registry<Hdf5Layout>::entries()) {
        if (const auto layout = entry.make(); layout->recognises(source)) {
          layout->read(source, sink);
          return;
        }
      }
      refuse_hdf5_layout(source, stream.path());
    } catch (const hdf5::Unreadable& unreadable) {
      throw unreadable.in(stream.path());
    }
  }
};

const Registration<EventFormat, Hdf5EventsFormat> hdf5_events_registration(
    "hdf5", "NIR data, and the Heidelberg data sets SHD and SSC");

}  // namespace

SensorEvent checked_spike(const Hdf5Source& source, const std::string& path, double neuron,
                          double value) {
  if (!is_whole_below(neuron, most_coordinates)) {
    source.reject(path, fmt::format("has the neuron {}, which is no whole number from 0", neuron));
  }
  if (!std::isfinite(value)) {
    source.reject(path, "has a value that is infinite or NaN");
  }
  return {.x = static_cast<std::uint32_t>(neuron), .value = to_event_value(value)};
}

}  // namespace spikeloom::events

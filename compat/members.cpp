// Released members and functions that today's code does not use.

#include "base/temporary_file.hpp"
#include "compat/released_names.hpp"
#include "cores/tile/outbox.hpp"
#include "noc/port.hpp"

namespace spikeloom {

void remove_drafts_when_interrupted() {
  remove_temporary_files_when_interrupted();
}

std::vector<Port::Increment>& Port::increments() {
  static std::vector<Increment> none;
  none.clear();
  return none;
}

TrafficSize Outbox::add_list(const OutputRoute& output, Step step, std::uint8_t phase,
                             std::span<const std::uint32_t> words) {
  return add_words(output, {.kind = Message::Kind::reduction, .step = step, .phase = phase}, words);
}

TrafficSize Outbox::add_increments(TileId source, Step step,
                                   std::span<const std::uint32_t> neurons) {
  return add_unicasts({.step = step, .sender = source, .address = Message::Address::target},
                      neurons);
}

}  // namespace spikeloom

#include "cores/sync/progress.hpp"

#include <algorithm>
#include <bit>

namespace spikeloom {

Progress::Progress(const Network& network, const Wiring& wiring, TileId tile)
    : sources_(network.populations().size()), children_(wiring[tile].children) {
  for (const SliceId slice : wiring[tile].senders) {
    ++sources_[wiring.slices()[slice].population].laggards;
  }
  IndexedVector<PopulationId, Pass> first_passes(sources_.size());
  for (const SliceId slice : wiring[tile].senders) {
    const Placement& placement = wiring.slices()[slice];
    Source& source = sources_[placement.population];
    if (source.senders.empty()) {
      source.senders.resize(std::bit_ceil(source.laggards + source.laggards / 2));
      source.least = 0;
      first_passes[placement.population] = placement.pass;
    }
    source.add({slice, placement.pass, 0});
    source.spans_passes |= placement.pass != first_passes[placement.population];
  }
}

void Progress::Source::add(const Sender& sender) {
  std::size_t place = sender.slice.value() % senders.size();
  while (senders[place].slice != Sender::none) {
    place = (place + 1) % senders.size();
  }
  senders[place] = sender;
}

void Progress::Source::find_least() {
  Step lowest = never;
  for (const Sender& sender : senders) {
    lowest = std::min(lowest, sender.end);
  }
  least = lowest;
  laggards = static_cast<std::uint32_t>(std::ranges::count(senders, lowest, &Sender::end));
}

bool Progress::Source::has_finished(const Round& round) const {
  const auto is_late = [&round](const Sender& sender) { return sender.is_late(round); };
  return least >= round.end || std::ranges::none_of(senders, is_late);
}

void Progress::release(Round round) {
  rounds_.push_back(round);
  open_steps_ = {rounds_.front().first, round.end};
}

void Progress::note_round(const Message& message) {
  if (message.kind == Message::Kind::release) {
    release({message.step, message.end, message.pass});
  } else if (message.kind == Message::Kind::report) {
    const auto known = std::ranges::find(reports_, message.end, &Reports::end);
    Reports& reports =
        known != reports_.end() ? *known : reports_.emplace_back(Reports{message.end});
    ++reports.count;
    reports.next_active = std::min(reports.next_active, message.step);
  }
}

std::optional<Step> Progress::try_close_round() {
  if (rounds_.empty() || missing_reports() > 0) {
    return std::nullopt;
  }
  for (const Source& source : sources_) {
    if (!source.has_finished(rounds_.front())) {
      return std::nullopt;
    }
  }
  Step next_active = never;
  if (const auto reports = std::ranges::find(reports_, rounds_.front().end, &Reports::end);
      reports != reports_.end()) {
    next_active = reports->next_active;
    reports_.erase(reports);
  }
  rounds_.pop_front();
  if (!rounds_.empty()) {
    open_steps_.begin = rounds_.front().first;
  }
  return next_active;
}

std::vector<SliceId> Progress::late_senders() const {
  std::vector<SliceId> late;
  for (const Source& source : sources_) {
    for (const Sender& sender : source.senders) {
      if (sender.is_late(rounds_.front())) {
        late.push_back(sender.slice);
      }
    }
  }
  std::ranges::sort(late);
  return late;
}

std::size_t Progress::missing_reports() const {
  const auto reports = std::ranges::find(reports_, rounds_.front().end, &Reports::end);
  return children_ - (reports == reports_.end() ? 0 : reports->count);
}

}  // namespace spikeloom

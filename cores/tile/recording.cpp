#include "cores/tile/recording.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace spikeloom {

Recording::Recording(RecordingRequest wanted, const Topology& mesh, double ticks_a_second,
                     Clock clock)
    : request(std::move(wanted)),
      topology(mesh),
      ticks_per_second(ticks_a_second),
      busy(request.timeline ? mesh.tiles() : 0, clock.period),
      queued(busy),
      link_flits(request.timeline ? mesh.hop_links() : 0, clock.period),
      opening(request.timeline ? mesh.tiles() : 0),
      unsent(busy),
      mesh_clock_(clock),
      link_free_(opening.size()) {}

bool Recording::traces(TileId core, std::optional<PopulationId> layer, Ticks begin, Ticks until) {
  const bool is_wanted = seconds(until) >= request.from_s && seconds(begin) <= request.until_s &&
                         (request.cores.empty() || request.cores.contains(core)) &&
                         (request.layers.empty() || (layer && request.layers.contains(*layer)));
  is_cut_short |= is_wanted && work.size() + messages.size() >= most_traced;
  return is_wanted && !is_cut_short;
}

void Recording::note_work(const WorkSpan& span) {
  if (request.timeline) {
    busy.add(span.core.value(), span.begin, span.end, 1);
  }
  if (!request.traces || !traces(span.core, span.doing.layer, span.begin, span.end)) {
    return;
  }
  if (!work.empty() && work.back().core == span.core && work.back().doing == span.doing &&
      work.back().end == span.begin) {
    work.back().end = span.end;
  } else {
    work.push_back(span);
  }
}

void Recording::note_opening(TileId core, const OpeningSpan& span) {
  std::vector<OpeningSpan>& spans = opening[core];
  const Ticks least = span.end / opening_detail;
  if (spans.empty() || span.begin - spans.back().end > least) {
    spans.push_back(span);
    return;
  }
  OpeningSpan& last = spans.back();
  const bool are_both_long = std::min(last.end - last.begin, span.busy) > least;
  if (span.entry != last.entry && (are_both_long || last.end - last.begin > 4 * least)) {
    spans.push_back(span);
    return;
  }
  last = {last.begin, span.end, last.busy + span.busy,
          span.busy > last.busy ? span.entry : last.entry};
}

void Recording::note_arrival(const Delivered& message, Ticks taken) {
  note_input(message.destination, message.size.flits, message.arrived, taken);
  const auto is_traced_at = [&](TileId core) {
    return traces(core, message.layer, message.arrived, message.arrived);
  };
  if (request.traces && (is_traced_at(message.destination) || is_traced_at(message.source))) {
    messages.push_back(message);
  }
}

void Recording::note_departure(TileId sender, const Message& message, Ticks left) {
  if (request.timeline) {
    unsent.add(sender.value(), message.sent_at, left, static_cast<double>(message.size.flits));
  }
}

void Recording::note_burst(TileId sender, const Message& burst, Cycles link_cycles) {
  if (!request.timeline) {
    return;
  }
  const Ticks first_made = burst.sent_at;
  const Ticks last_made = first_made + burst.spread;
  const Ticks first_left = std::max(first_made, link_free_[sender]);
  link_free_[sender] = first_left + link_cycles * mesh_clock_.period;
  const Ticks last_left = std::max(last_made, link_free_[sender]);
  // Its flits are made and sent evenly, so the middle one waits for the mean time.
  unsent.add(sender.value(), std::midpoint(first_made, last_made),
             std::midpoint(first_left, last_left), static_cast<double>(burst.size.flits));
}

void Recording::pack(Bytes& bytes) const {
  for (const Bins* bins : {&busy, &queued, &link_flits, &unsent}) {
    bins->pack(bytes);
  }
  bytes.put(work, messages, is_cut_short);
  for (const std::vector<OpeningSpan>& spans : opening) {
    bytes.put(spans);
  }
}

void Recording::absorb(Bytes& bytes) {
  for (Bins* bins : {&busy, &queued, &link_flits, &unsent}) {
    bins->absorb(bytes);
  }
  std::ranges::copy(bytes.take<std::vector<WorkSpan>>(), std::back_inserter(work));
  std::ranges::copy(bytes.take<std::vector<Delivered>>(), std::back_inserter(messages));
  is_cut_short |= bytes.take<bool>();
  for (std::vector<OpeningSpan>& spans : opening) {
    std::ranges::copy(bytes.take<std::vector<OpeningSpan>>(), std::back_inserter(spans));
  }
}

void Recording::finish(Ticks finish_time) {
  end = finish_time;
  const Ticks last =
      std::max(end, std::max({busy.width(), queued.width(), link_flits.width(), unsent.width()}) *
                            Bins::most -
                        1);
  for (Bins* bins : {&busy, &queued, &link_flits, &unsent}) {
    bins->reach(last);
  }
  std::ranges::stable_sort(work, {},
                           [](const WorkSpan& span) { return std::pair(span.begin, span.core); });
  std::ranges::stable_sort(messages, {}, [](const Delivered& message) {
    return std::tuple(message.arrived, message.destination, message.source);
  });
}

}  // namespace spikeloom

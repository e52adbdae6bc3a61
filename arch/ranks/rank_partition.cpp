#include "arch/ranks/rank_partition.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "noc/kernel.hpp"

namespace spikeloom {

namespace {

void pack(const Crossing& crossing, const RouteTable& routes, std::size_t known_routes,
          Bytes& bytes) {
  const Message& message = *crossing.payload;
  bytes.put(crossing.link, crossing.branch, crossing.arrival,
            static_cast<const MessageHeader&>(message), message.spikes, message.words,
            message.destinations);
  message.path.pack(bytes);
  if (message.route.value() >= known_routes) {
    bytes.put(routes.topology().tile_of(routes[message.route].last_links.front()));
  }
}

/// A route that was made during the run has one destination.
Crossing unpack(Bytes& bytes, RouteTable& routes, std::size_t known_routes, PayloadPool& payloads) {
  Crossing crossing{payloads.take()};
  Message& message = *crossing.payload;
  bytes.get(crossing.link, crossing.branch, crossing.arrival, static_cast<MessageHeader&>(message),
            message.spikes, message.words, message.destinations);
  message.path.unpack(bytes);
  if (message.route.value() >= known_routes) {
    message.route = routes.find(message.sender, {bytes.take<TileId>()});
  }
  return crossing;
}

}  // namespace

/// Stands in for the driver, and replays to the real one what it was told.
class RankPartition::Forwarder : public Driver {
 public:
  explicit Forwarder(Driver& real) : real_(real) {}

  std::uint64_t sample_count() const override { return real_.sample_count(); }
  Sample sample(std::uint64_t /*index*/) override {
    throw std::logic_error("only rank 0 has the host");
  }
  Answer answer() const override { return {}; }

  void observe(PopulationId population, Step step, std::span<const Spike> spikes) override {
    told_.put(false, population, step, spikes.size(),
              real_.only_counts() ? spikes.first(0) : spikes);
  }

  void keep_state(PopulationId population, const NeuronSet& neurons,
                  const std::vector<double>& state) override {
    told_.put(true, population, neurons.shape(), neurons.bounds(), state);
  }

  std::string release() { return told_.release(); }

  void replay(Bytes told) {
    while (!told.is_read()) {
      const auto is_state = told.take<bool>();
      const auto population = told.take<PopulationId>();
      if (is_state) {
        const NeuronSet neurons{told.take<Shape>(), told.take<Box>()};
        real_.keep_state(population, neurons, told.take<std::vector<double>>());
        continue;
      }
      const auto step = told.take<Step>();
      const auto count = told.take<std::size_t>();
      const auto spikes = told.take<std::vector<Spike>>();
      blanks_.resize(std::max(blanks_.size(), count - spikes.size()));
      real_.observe(population, step, {spikes.empty() ? blanks_.data() : spikes.data(), count});
    }
  }

 private:
  Driver& real_;
  Bytes told_;
  std::vector<Spike> blanks_;
};

RankPartition::RankPartition(const Chip& chip, Ranks& ranks, Driver& driver)
    : topology_(chip.topology),
      link_cycles_(chip.noc.chip_link_cycles()),
      ranks_(ranks),
      driver_(driver),
      forwarder_(std::make_unique<Forwarder>(driver)),
      mail_(ranks.size()) {
  if (std::cmp_greater(ranks.size(), topology_.chip_count())) {
    throw InputError(chip.where,
                     fmt::format("there are {} ranks, but the number of chips to share out is {}",
                                 ranks.size(), topology_.chip_count()),
                     "Start fewer, or make a board with chip.chips.width and chip.chips.height.");
  }
}

RankPartition::~RankPartition() = default;

Driver& RankPartition::driver() {
  return is_first() ? driver_ : *forwarder_;
}

/// In equal runs, turned round so that rank 0 has the host.
int RankPartition::rank_of(std::size_t chip) const {
  const auto run_of = [this](std::size_t number) {
    return static_cast<int>(number * ranks_.size() / topology_.chip_count());
  };
  return (run_of(chip) - run_of(topology_.chip_of(topology_.host())) + ranks_.size()) %
         ranks_.size();
}

bool RankPartition::send_away(const Crossing& crossing, const RouteTable& routes) {
  const int rank = rank_of(topology_.chip_at(topology_.router_after(crossing.link)));
  if (rank == ranks_.rank()) {
    return false;
  }
  pack(crossing, routes, known_routes_, mail_[rank]);
  earliest_sent_ = std::min(earliest_sent_, crossing.arrival * clock_.period);
  return true;
}

Ticks RankPartition::exchange(Mesh& mesh, RouteTable& routes, PayloadPool& payloads) {
  Ticks next = std::min(Kernel::next_activity(), std::exchange(earliest_sent_, end_of_time));

  std::vector<std::string> messages;
  for (Bytes& mail : mail_) {
    Bytes message;

    message.put(next, mail.release(), messages.empty() ? forwarder_->release() : "");
    messages.push_back(message.release());
  }
  for (std::string& received : ranks_.exchange(std::move(messages))) {
    Bytes message(std::move(received));
    next = std::min(next, message.take<Ticks>());
    for (Bytes crossings(message.take<std::string>()); !crossings.is_read();) {
      mesh.enter(unpack(crossings, routes, known_routes_, payloads));
    }
    forwarder_->replay(Bytes(message.take<std::string>()));
  }
  return next;
}

void RankPartition::run(Mesh& mesh, RouteTable& routes, PayloadPool& payloads, Clock clock) {
  known_routes_ = routes.size();
  clock_ = clock;
  const Ticks lookahead = link_cycles_ * clock.period;
  // All stop at the same time. Letting one go as far as it safely could would make them take turns.
  for (Ticks next = 0; (next = exchange(mesh, routes, payloads)) < end_of_time;) {
    Kernel::run_until(next + lookahead);
  }
}

Ticks RankPartition::broadcast(Ticks time) {
  Bytes message;
  message.put(time);
  std::vector<std::string> all = ranks_.exchange(std::vector(ranks_.size(), message.release()));
  message = Bytes(std::move(all.front()));
  return message.take<Ticks>();
}

std::vector<Bytes> RankPartition::gather(Bytes message) {
  Bytes wrapped;
  wrapped.put(forwarder_->release(), message.release());
  std::vector<std::string> messages(ranks_.size());
  messages.front() = wrapped.release();
  messages = ranks_.exchange(std::move(messages));
  std::vector<Bytes> others;
  for (std::size_t rank = 1; is_first() && rank < messages.size(); ++rank) {
    Bytes received(std::move(messages[rank]));
    forwarder_->replay(Bytes(received.take<std::string>()));
    others.emplace_back(received.take<std::string>());
  }
  return others;
}

}  // namespace spikeloom

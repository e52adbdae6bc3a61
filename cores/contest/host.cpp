#include "cores/contest/host.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include "cores/contest/context.hpp"

namespace spikeloom {

namespace {

class ContestHost : public HostTile {
 public:
  ContestHost(const sc_core::sc_module_name& name, const TileContext& context, Driver& driver)
      : HostTile(name, context),
        driver_(driver),
        shared_(*context.run.contest),
        cycles_(static_cast<Step>(driver.sample_count())) {}

  bool is_finished() const override { return std::ssize(latencies_) == cycles_; }
  Ticks finish_time() const override { return finish_time_; }
  const std::vector<Ticks>& latencies() const override { return latencies_; }

 private:
  void receive(const Message& message, Ticks /*queued*/) override {
    answers_.add(message.words, message.first_word, wave_ == Wave::tie);
    answers_.complete += message.ends_list ? 1 : 0;
  }

  bool start_work() override {
    if (step_ < 0) {
      advance({});
      return true;
    }
    if (answers_.complete < run().wiring[id()].children) {
      return false;
    }
    std::vector<std::uint32_t> words = std::exchange(answers_, {}).words;
    if (step_ == cycles_) {
      finish_cycle();
    } else if (wave_ == Wave::tie) {
      break_tie(words.front(), std::span(words).subspan(1));
    } else if (wave_ == Wave::advance || words.front() != 0) {
      // All have sent by now, so a balance of 0 will show that nothing is on its way.
      call(Wave::poll, {0});
    } else {
      decide(std::span(words).subspan(1));
    }
    return true;
  }

  void decide(std::span<const std::uint32_t> tally) {
    cutoff_ = find_cutoff(shared_.contest, step_, tally);
    if (cutoff_.tied <= cutoff_.places) {
      advance({cutoff_.level});
      return;
    }
    // Keys are uniform, so the last winner's is all but sure to lie within four standard
    // deviations.
    const auto places = static_cast<double>(cutoff_.places);
    const double reach = 4 * std::sqrt(places) + 4;
    const auto key_at = [this](double rank) {
      return static_cast<std::uint32_t>(
          std::clamp(rank * ratio(shared_.contest.neurons(), cutoff_.tied), 0.0, 0x1p32 - 1));
    };
    call(Wave::tie, {cutoff_.level, key_at(places - reach), key_at(places + reach)});
    window_is_whole_ = false;
  }

  void break_tie(std::int64_t below, std::span<std::uint32_t> keys) {
    const std::int64_t rank = cutoff_.places - below - 1;
    if (rank >= 0 && rank < std::ssize(keys)) {
      std::ranges::nth_element(keys, keys.begin() + rank);
      advance({cutoff_.level, keys[rank]});
    } else if (std::exchange(window_is_whole_, true)) {
      advance({cutoff_.level});  // A core has died since the tally, and the rest fit.
    } else {
      call(Wave::tie, {cutoff_.level, 0, ~std::uint32_t{0}});
    }
  }

  /// The last cycle lasts until the cores have settled it. The others end with their verdict.
  void advance(Threshold threshold) {
    const bool goes_on = ++step_ < cycles_;
    if (step_ > 0 && goes_on) {
      finish_cycle();
    }
    std::map<TileId, std::vector<std::uint32_t>> external;
    for (const Stimulus& stimulus :
         goes_on ? driver_.sample(step_).stimuli : std::vector<Stimulus>{}) {
      for (const Spike& spike : stimulus.spikes) {
        external[shared_.owner_of(spike.at.channel)].push_back(spike.at.channel);
      }
    }
    for (const auto& [core, neurons] : external) {
      send(shared_.unicast(id(), core), Wave::external, neurons);
    }
    call(Wave::advance, {threshold.level, threshold.last_key, goes_on ? 1U : 0U});
  }

  void finish_cycle() {
    latencies_.push_back(local_time() - finish_time_);
    finish_time_ = local_time();
    run().recorder.sample_finished();
  }

  void call(Wave wave, const std::vector<std::uint32_t>& words) {
    wave_ = wave;
    send(run().wiring.host_to_all(), wave, words);
    outbox().pace(0);
  }

  void send(const OutputRoute& output, Wave wave, const std::vector<std::uint32_t>& words) {
    running_statistics().sync_traffic +=
        outbox().add_list(output, step_, static_cast<std::uint8_t>(wave), words);
  }

  Driver& driver_;
  ContestContext& shared_;
  Step cycles_;
  Step step_ = -1;
  Wave wave_{};
  Answers answers_;
  Cutoff cutoff_;
  bool window_is_whole_ = false;
  std::vector<Ticks> latencies_;
  Ticks finish_time_ = 0;
};

}  // namespace

std::unique_ptr<HostTile> make_contest_host(const TileContext& context, Driver& driver) {
  return std::make_unique<ContestHost>("host", context, driver);
}

}  // namespace spikeloom

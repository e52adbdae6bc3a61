// The protocol of the tile interface. Such a block knows steps, so it gets each spike at once.

#include "cores/rtl/core.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "cores/rtl/answer.hpp"
#include "cores/rtl/detail/protocol.hpp"
#include "cores/rtl/detail/tile_interface.hpp"
#include "cores/rtl/image.hpp"
#include "cores/rtl/vectors.hpp"

namespace spikeloom::rtl {
namespace {

class TileProtocol : public Protocol {
 public:
  TileProtocol(const Design& design, const BlockContext& block)
      : design_(design),
        block_(block),
        busy_cycle_(block.run.ledger.list({"rtl", "busy cycle", block.settings.cycle_energy})),
        idle_cycle_(block.run.ledger.list({"rtl", "other clock cycle", {0, "assumed"}})),
        image_(make_image(design, block.run.network, block.slices, block.settings.where)),
        steps_(block.slices.size()) {
    if (const FileName& folder = block.settings.vectors) {
      vectors_.emplace(folder.path, block.file_stem, block.run.may_overwrite, image_.writes);
    }
  }

  std::string top() const override { return design_.top; }
  std::string waveform_extension() const override { return design_.waveform_extension; }
  WiredDevice make_device() const override {
    return make_tile_device(design_, block_.settings.lanes);
  }
  Script loading() override { return tile_loading(std::exchange(image_.writes, {})); }

  std::optional<Exchange> take_spikes(const Message& message) override {
    const Shape& shape = block_.run.network[message.population].shape;
    const auto& first_patch = image_.first_patch[message.population];
    std::vector<Flit> flits;
    for (const Spike& spike : message.spikes) {
      if (const auto found = first_patch.find(shape.number(spike.at)); found != first_patch.end()) {
        flits.push_back({Flit::Kind::spike, step_field(message.step), found->second, spike.value});
      }
    }
    return flits.empty() ? std::nullopt : std::optional(exchange_of(flits, 0));
  }

  /// Makes sure that no two steps share a slot.
  void note_input(std::size_t slice, Step due) override {
    std::set<Step>& steps = steps_[slice].with_input;
    const auto collides = [&](Step other) {
      return other != due && (other - due) % design_.slots == 0;
    };
    if (std::ranges::any_of(steps, collides)) {
      throw InputError(
          block_.settings.where,
          fmt::format("{} has input for steps that are further apart than its {} slots",
                      block_.core_name, design_.slots),
          "Lower chip.dataflow.window and samples_in_flight, or set chip.sync=barrier.");
    }
    steps.insert(due);
  }

  std::optional<Exchange> evaluate(std::size_t slice, Step step) override {
    if (request_) {
      return std::nullopt;
    }
    note_input(slice, step);
    const Slice& held = *block_.slices[slice];
    const bool wakes =
        held.layer().population.wake_step <= step && !std::exchange(steps_[slice].has_woken, true);
    const Flit request{wakes ? Flit::Kind::evaluate_all : Flit::Kind::evaluate, step_field(step),
                       static_cast<std::uint32_t>(slice)};
    request_ = request;
    return exchange_of({&request, 1}, held.neurons().size() + 1);
  }

  Cycles take_outcome(const Outcome& outcome, Meter& meter) override {
    meter.count(busy_cycle_, outcome.busy_cycles);
    meter.count(idle_cycle_, outcome.cycles - outcome.busy_cycles);
    if (request_) {
      reply_ = flits_in(outcome.response);
    }
    return outcome.busy_cycles;
  }

  BlockAnswer answer(std::size_t slice, Step step, const Evaluation& model) override {
    const Flit request = std::exchange(request_, std::nullopt).value_or(Flit{});
    const Slice& held = *block_.slices[slice];
    steps_[slice].with_input.erase(step);
    const std::vector<Flit> expected = expected_answer(held, request, model);
    if (vectors_) {
      vectors_->note_expected(expected);
    }
    const std::span<Flit> spikes(reply_.data(), std::max<std::size_t>(reply_.size(), 1) - 1);
    std::ranges::sort(spikes, {}, &Flit::address);
    BlockAnswer answer{.failure = malformation(held, request, reply_)};
    if (!answer.failure.empty()) {
      return answer;
    }
    if (block_.settings.check) {
      answer.failure = difference(held, expected, reply_);
      answer.hint = " A sum beyond 32 bits is a cause too.";
    }
    for (const Flit& flit : spikes) {
      answer.spikes.push_back({held.neurons().at(flit.address), flit.value});
    }
    return answer;
  }

  void publish_files() const override {
    if (vectors_) {
      vectors_->write();
    }
  }

 private:
  /// What one slice has yet to evaluate.
  struct Steps {
    std::set<Step> with_input;
    bool has_woken = false;
  };

  static std::uint8_t step_field(Step step) {
    return static_cast<std::uint8_t>(step % Flit::steps);
  }

  Exchange exchange_of(std::span<const Flit> flits, std::size_t most_replies) {
    if (vectors_) {
      vectors_->note_input(flits);
    }
    return tile_exchange(flits, most_replies);
  }

  const Design& design_;
  BlockContext block_;
  ChargeId busy_cycle_;
  ChargeId idle_cycle_;
  Image image_;
  std::optional<Vectors> vectors_;
  std::vector<Steps> steps_;

  // The evaluation that is under way.
  std::optional<Flit> request_;
  std::vector<Flit> reply_;
};

}  // namespace

std::unique_ptr<Tile> make_core(const Design& design, const Settings& settings,
                                const TileContext& context) {
  return make_protocol_core(settings, context, [&design](const BlockContext& block) {
    return std::make_unique<TileProtocol>(design, block);
  });
}

}  // namespace spikeloom::rtl

#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cores/rtl/detail/bench.hpp"
#include "cores/tile/tile.hpp"
#include "network/engine/slice.hpp"
#include "noc/message.hpp"

namespace spikeloom::rtl {

/// One block's place in a run. A core has a block for each pass.
struct BlockContext {
  RunContext& run;
  const Settings& settings;
  std::vector<const Slice*> slices;  ///< A protocol numbers them as they are here.
  std::string core_name;             ///< For messages.
  std::string file_stem;
};

/// What a block has answered to an evaluation.
struct BlockAnswer {
  std::vector<Spike> spikes;  ///< In the order of their slice.
  /// What it did wrong, as in "sent a neuron twice". Empty if nothing.
  std::string failure;
  std::string hint;  ///< A further remedy for that.
};

/// What a network interface says to one block, and how it reads the answers.
class Protocol {
 public:
  virtual ~Protocol() = default;

  virtual std::string top() const = 0;
  virtual std::string waveform_extension() const = 0;
  virtual WiredDevice make_device() const = 0;
  /// Called once.
  virtual Script loading() = 0;

  /// Passes a message's spikes on, or keeps them for later.
  virtual std::optional<Exchange> take_spikes(const Message& message) = 0;
  /// A slice has got input that is due in this step.
  virtual void note_input(std::size_t /*slice*/, Step /*due*/) {}
  /// The next exchange towards the evaluation of a step. Nothing once it can `answer`.
  virtual std::optional<Exchange> evaluate(std::size_t slice, Step step) = 0;
  /// Takes and counts what came of the last exchange. Returns the cycles in which the core was
  /// busy.
  virtual Cycles take_outcome(const Outcome& outcome, Meter& meter) = 0;
  virtual BlockAnswer answer(std::size_t slice, Step step, const Evaluation& model) = 0;

  virtual void publish_files() const {}
};

using ProtocolMaker = std::function<std::unique_ptr<Protocol>(const BlockContext&)>;

/// The core around any RTL. `settings` must outlive it.
std::unique_ptr<Tile> make_protocol_core(const Settings& settings, const TileContext& context,
                                         const ProtocolMaker& make_protocol);

}  // namespace spikeloom::rtl

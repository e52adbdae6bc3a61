// A block's answer to an evaluation: a flit for each spike, and then `done`.

#pragma once

#include <span>
#include <string>
#include <vector>

#include "cores/rtl/interface.hpp"
#include "network/engine/slice.hpp"

namespace spikeloom::rtl {

/// What the model says that it should be, by ascending neuron.
std::vector<Flit> expected_answer(const Slice& slice, const Flit& request, const Evaluation& model);

// These two return what a block did wrong, as in "sent a neuron twice", or nothing.

/// What cannot be sent on, whatever the model says. The spikes must have been sorted.
std::string malformation(const Slice& slice, const Flit& request, std::span<const Flit> answer);
/// The first difference between two well-formed answers.
std::string difference(const Slice& slice, std::span<const Flit> expected,
                       std::span<const Flit> answer);

}  // namespace spikeloom::rtl

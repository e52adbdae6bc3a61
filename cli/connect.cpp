#include <fmt/core.h>
#include "base/output_files.hpp"
#include "base/registry.hpp"
#include "base/settings/scalar.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/common_arguments.hpp"
#include "workloads/terabrain/convert.hpp"

namespace spikeloom::cli {

namespace {

class Connect : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.option("--edges", "FILE", edges_, "Rows of source and target, as text or .npy");
    arguments.option("--backward", "FILE", backward_,
                     "Rows of a target and its sources; in .npy, row n has the sources of n");
    arguments.option("--connections", "C", connections_,
                     "In place of a file: so many for each neuron, from a seed");
    arguments.option("--wiring-seed", "N", seed_, "That seed; 1 if unset");
    arguments.option("--neurons", "M", neurons_, "If unset, as many as the file names");
    arguments.option("--memory", "SIZE", memory_, "For sorting");
    arguments.option("-o,--output", "FILE", output_, "The forward file to write");
    arguments.flag("--force", force_, "Replace it if it exists");
    arguments.example("spikeloom connect --backward lists.txt --memory 4GiB -o brain.forward");
  }

  std::string run() const override {
    const std::array sources{edges_, backward_, connections_};
    if (std::ranges::count(sources, "") != 2 || output_.empty() ||
        (connections_.empty() ? !seed_.empty() : neurons_.empty())) {
      throw InputError({},
                       "give -o, and one of --edges, --backward, or --connections with --neurons",
                       "See 'spikeloom connect --help'.");
    }
    check_output_file(output_, force_);
    const terabrain::Converted size = write();
    return fmt::format("Wrote {} connections of {} neurons to {}.\n", with_commas(size.connections),
                       with_commas(size.neurons), output_);
  }

 private:
  terabrain::Converted write() const {
    std::optional<std::int64_t> neurons;
    if (!neurons_.empty()) {
      neurons = read_integer(option_value(neurons_), "--neurons", {2, terabrain::most_neurons});
    }
    if (!connections_.empty()) {
      const std::int64_t each =
          read_integer(option_value(connections_), "--connections", {1, 1 << 16});
      const std::int64_t seed = seed_.empty() ? 1
                                              : read_integer(option_value(seed_), "--wiring-seed",
                                                             {0, std::int64_t{1} << 62});
      return write_forward_file(*terabrain::compute_connections(neurons.value_or(2), each, seed),
                                output_);
    }
    const double memory =
        read_quantity(option_value(memory_), "--memory", Dimension::memory, {0x1p16, 0x1p50});
    return convert({edges_ + backward_, {edges_.empty() ? "--backward" : "--edges"}},
                   edges_.empty() ? terabrain::Listing::backward : terabrain::Listing::edges,
                   neurons, memory, output_);
  }

  std::string edges_;
  std::string backward_;
  std::string connections_;
  std::string seed_;
  std::string neurons_;
  std::string memory_ = "512 MiB";
  std::string output_;
  bool force_ = false;
};

const Registration<Command, Connect> connect_registration(
    "connect", "Write the forward file of a Terabrain network's connections");

}  // namespace

}  // namespace spikeloom::cli

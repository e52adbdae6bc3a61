#include "workloads/terabrain/forward_file.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <bit>
#include "base/host_limits.hpp"
#include "base/random.hpp"
#include "base/text.hpp"

namespace spikeloom::terabrain {

namespace {

static_assert(std::endian::native == std::endian::little, "forward files are little-endian");

struct Header {
  std::array<char, 12> magic{"SPIKELOOMFW"};
  std::uint32_t version = 1;
  std::uint64_t neurons = 0;
  std::uint64_t connections = 0;
  std::uint64_t checksum = 0;  ///< It lets the header's hash stand for the file's.
};

constexpr std::size_t buffered = 1 << 14;

std::uint64_t place_of_start(std::uint64_t neuron) {
  return sizeof(Header) + 8 * neuron;
}

std::uint64_t place_of_target(std::uint64_t neurons, std::uint64_t connection) {
  return place_of_start(neurons + 1) + 4 * connection;
}

class OnDisk : public Connections {
 public:
  OnDisk(const FileName& name, InputFiles& files) : file_(LargeFile::open(name)) {
    if (file_.size() >= sizeof(Header)) {
      file_.read(0, std::span(&header_, 1));
    }
    check(header_.magic == Header{}.magic && file_.size() >= sizeof(Header),
          "this is not a forward file");
    if (header_.version != Header{}.version) {
      throw InputError(
          {name.path},
          fmt::format("this Spikeloom cannot read version {} of forward files", header_.version),
          "It reads version 1.");
    }
    check(header_.neurons >= 1 && header_.neurons <= most_neurons &&
              header_.connections < std::uint64_t{1} << 60,
          "its header is damaged");
    const std::uint64_t expected = place_of_target(header_.neurons, header_.connections);
    check(file_.size() == expected, fmt::format("it has {} bytes, but its header asks for {}",
                                                with_commas(file_.size()), with_commas(expected)));
    check(start_of(0) == 0 && start_of(neurons()) == header_.connections,
          "its lists do not add up");
    files.note(name.path, {reinterpret_cast<const char*>(&header_), sizeof header_});
  }

  std::int64_t neurons() const override { return static_cast<std::int64_t>(header_.neurons); }
  std::int64_t count(Range sources) const override { return lists_of(sources).size(); }

  // Neighbours are read together, and all of a batch is asked for before any is waited for.
  void append_targets(std::span<const std::uint32_t> sources,
                      std::vector<std::uint32_t>& targets) const override {
    std::vector<Range> runs;
    for (const std::int64_t source : sources) {
      if (runs.empty() || runs.back().end != source) {
        runs.push_back({source, source});
      }
      ++runs.back().end;
    }
    for (std::size_t i = 1; i < runs.size(); ++i) {
      file_.expect(place_of_start(runs[i].begin), 8 * (runs[i].size() + 1));
    }
    for (Range& run : runs) {
      run = lists_of(run);
      file_.expect(place_of_target(header_.neurons, run.begin),
                   runs.size() > 1 ? 4 * run.size() : 0);
    }
    for (const Range run : runs) {
      targets.resize(targets.size() + run.size());
      const std::span<std::uint32_t> read = std::span(targets).last(run.size());
      file_.read(place_of_target(header_.neurons, run.begin), read);
      check(std::ranges::all_of(read,
                                [this](std::uint32_t target) { return target < header_.neurons; }),
            "a list names a neuron that does not exist");
    }
  }

 private:
  void check(bool holds, std::string_view cause) const {
    if (!holds) {
      throw InputError({file_.path()}, cause,
                       "Write it with 'spikeloom connect', or copy it again.");
    }
  }

  std::uint64_t start_of(std::int64_t neuron) const {
    std::uint64_t start = 0;
    file_.read(place_of_start(neuron), std::span(&start, 1));
    return start;
  }

  Range lists_of(Range sources) const {
    const std::uint64_t begin = start_of(sources.begin);
    const std::uint64_t end = start_of(sources.end);
    check(begin <= end && end <= header_.connections, "its offsets are damaged");
    return {static_cast<std::int64_t>(begin), static_cast<std::int64_t>(end)};
  }

  LargeFile file_;
  Header header_;
};

}  // namespace

std::shared_ptr<const Connections> open_forward_file(const FileName& file, InputFiles& files) {
  return std::make_shared<OnDisk>(file, files);
}

ForwardWriter::ForwardWriter(const std::string& path, std::int64_t neurons,
                             std::int64_t connections)
    : file_(LargeFile::temporary(path)), neurons_(neurons) {
  require_disk(static_cast<double>(place_of_target(neurons, connections)), path, {path},
               "Write to a larger disk.");
}

void ForwardWriter::add(std::uint32_t source, std::uint32_t target) {
  start_lists_through(source);
  targets_.push_back(target);
  checksum_ += scramble(std::uint64_t{source} << 32 | target);
  if (targets_.size() == buffered) {
    flush();
  }
}

void ForwardWriter::start_lists_through(std::int64_t neuron) {
  while (static_cast<std::int64_t>(starts_written_ + starts_.size()) <= neuron) {
    starts_.push_back(targets_written_ + targets_.size());
    if (starts_.size() == buffered) {
      flush();
    }
  }
}

void ForwardWriter::flush() {
  file_.write(place_of_start(starts_written_), std::span(starts_));
  file_.write(place_of_target(neurons_, targets_written_), std::span(targets_));
  starts_written_ += starts_.size();
  targets_written_ += targets_.size();
  starts_.clear();
  targets_.clear();
}

void ForwardWriter::finish() {
  start_lists_through(neurons_);
  flush();
  const Header header{.neurons = static_cast<std::uint64_t>(neurons_),
                      .connections = targets_written_,
                      .checksum = checksum_};
  file_.write(0, std::span(&header, 1));
  file_.publish();
}

}  // namespace spikeloom::terabrain

#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "bench/measure.hpp"

namespace spikeloom::bench {

/// A program and its arguments.
using Command = std::vector<std::string>;

Command operator+(Command first, const Command& more);
Measurement run_once(const Command& command);

/// Two pieces of work whose times are to be divided. The host's speed drifts, so they run in turn.
struct Pair {
  std::string name;
  std::function<Measurement()> first;
  std::function<Measurement()> second;
  double Measurement::* clock = &Measurement::seconds;
  /// If given, it sees both sides of each pair, and throws if they do not belong together.
  std::function<void(const Measurement&, const Measurement&)> check{};
};

inline constexpr std::size_t usual_fewest_pairs = 3;

/// Prints a row for each pair that it is given, under a heading that comes with the first.
class PairTable {
 public:
  /// The headings of the two times and of their ratio.
  PairTable(std::string first, std::string second, std::string ratio,
            std::size_t fewest_pairs = usual_fewest_pairs);

  /// Times the fewest pairs, and then up to eleven within about a minute.
  void add(const Pair& pair);

 private:
  std::string heading_;
  std::size_t fewest_pairs_;
};

/// A folder that is removed with it.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::string operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace spikeloom::bench

#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace spikeloom::bench {

struct Case {
  std::string name;
  std::vector<std::string> arguments;
  /// Empty where no simple loop does the same work.
  std::function<std::uint64_t()> bare_loop;
  /// A file without which the case is skipped.
  std::string needs;
};

/// The benchmarks whose names hold some text, in any case of letters.
class Selection {
 public:
  explicit Selection(std::string text) : text_(std::move(text)) {}

  bool takes(const std::string& name);
  /// It says so if the case has to be skipped.
  bool takes(const Case& benchmark);
  /// Throws InputError, with the names that it was offered, if it has taken none.
  void check_any_taken() const;

 private:
  std::string text_;
  std::vector<std::string> offered_;
  bool has_matched_ = false;
};

std::vector<Case> all_cases();
/// Those that are timed against another build.
std::vector<Case> compared_cases();

struct ParallelCase {
  Case run;
  bool uses_ranks = false;  ///< Or else threads.
};

std::vector<ParallelCase> parallel_cases();

/// The arguments of two runs, of which one is ten times as large in some way.
struct GrowthCase {
  std::string name;
  std::vector<std::string> larger;
  std::vector<std::string> smaller;
};

std::vector<GrowthCase> growth_cases();

}  // namespace spikeloom::bench

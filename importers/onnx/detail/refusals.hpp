#pragma once

#include <string>
#include <vector>

namespace spikeloom::graphs {

/// All the reasons why a model's nodes cannot run, for one message.
class Refusals {
 public:
  void add(const std::string& node, const std::string& cause, const std::string& remedy);
  bool empty() const { return reasons_.empty(); }
  /// Throws InputError. `advice` follows the remedies.
  [[noreturn]] void raise(const std::string& file, const std::string& advice) const;

 private:
  struct Reason {
    std::string first_node;
    std::string cause;
    int other_nodes = 0;
  };

  std::vector<Reason> reasons_;
  std::vector<std::string> remedies_;
};

}  // namespace spikeloom::graphs

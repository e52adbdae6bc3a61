#include "importers/onnx/detail/refusals.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "base/error.hpp"
#include "base/text.hpp"

namespace spikeloom::graphs {

void Refusals::add(const std::string& node, const std::string& cause, const std::string& remedy) {
  const auto same = std::ranges::find(reasons_, cause, &Reason::cause);
  if (same == reasons_.end()) {
    reasons_.push_back({node, cause});
  } else {
    ++same->other_nodes;
  }
  if (std::ranges::count(remedies_, remedy) == 0) {
    remedies_.push_back(remedy);
  }
}

void Refusals::raise(const std::string& file, const std::string& advice) const {
  std::vector<std::string> lines;
  if (reasons_.size() > 1) {
    lines.push_back(fmt::format("the model cannot run, for {} reasons:", reasons_.size()));
  }
  for (const auto& [node, cause, others] : reasons_) {
    const std::string more = others > 0 ? fmt::format(" and {} more", others) : "";
    lines.push_back(fmt::format("node {}{}: {}", quote(node), more, cause));
  }
  throw InputError({file}, join(lines, "\n    "), trim(join(remedies_, " ") + " " + advice));
}

}  // namespace spikeloom::graphs

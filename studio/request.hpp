// What the page sends. None of it is trusted.

#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/output_files.hpp"
#include "base/value.hpp"

namespace spikeloom::studio {

enum class Status : std::uint16_t {
  bad_request = 400,
  forbidden = 403,
  not_found = 404,
  conflict = 409,
  too_large = 413,
  failed = 422,
  too_many = 429,
  server_error = 500
};

/// A request that is not served, with a message for the user.
struct Refusal : std::runtime_error {
  Refusal(Status why, const std::string& message) : std::runtime_error(message), status(why) {}

  Status status;
};

/// The JSON of a request. Each function throws Refusal if the entry is not what it asks for.
class Request {
 public:
  explicit Request(const std::string& json);

  bool has(const char* key) const;
  const std::string& text(const char* key) const;
  bool flag(const char* key) const;
  /// A text of letters and digits, which no command takes for an option or a path.
  const std::string& word(const char* key) const;
  /// `count` YAML files, each with a plain name.
  std::vector<OutputFile> files(std::size_t count) const;

 private:
  Value body_;
};

/// Whether it is a file's name alone, and neither hidden nor like an option.
bool is_plain_name(const std::string& name);

/// The page cannot know which folder its files will get, so they call it "spikeloom-runs/job".
std::vector<OutputFile> placed_in(const std::string& folder, std::vector<OutputFile> files);

}  // namespace spikeloom::studio

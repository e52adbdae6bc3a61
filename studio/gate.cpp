#include "studio/gate.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <system_error>

#include "base/text.hpp"
#include "studio/request.hpp"

namespace spikeloom::studio {
namespace {

std::string draw_token() {
  std::array<unsigned char, 24> bytes{};
  if (getentropy(bytes.data(), bytes.size()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot draw a token");
  }
  std::string token;
  for (const unsigned char byte : bytes) {
    token += fmt::format("{:02x}", byte);
  }
  return token;
}

/// A body that is sent in chunks or packed could grow past any limit, so it must state its length.
void check_size(const httplib::Request& request) {
  const bool is_coded =
      request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding");
  const std::int64_t length = parse_integer(request.get_header_value("Content-Length"))
                                  .value_or(request.method == "GET" ? 0 : -1);
  if (is_coded || length < 0) {
    throw Refusal(Status::bad_request, "A request must state its length, and not be packed.");
  }
  if (length > static_cast<std::int64_t>(Gate::largest_body)) {
    throw Refusal(Status::too_large,
                  "A request may have 1 MiB at most. Keep long lists of numbers in files.");
  }
}

}  // namespace

Gate::Gate(int port) : port_(std::to_string(port)), token_(draw_token()) {}

std::string Gate::address() const {
  return fmt::format("http://127.0.0.1:{}/?token={}", port_, token_);
}

void Gate::admit(const httplib::Request& request, httplib::Response& response) const {
  check_origin(request);
  if (is_token(request.get_param_value("token"))) {
    response.set_header("Set-Cookie",
                        cookie_prefix() + token_ + "; HttpOnly; SameSite=Strict; Path=/");
  } else if (!has_cookie(request)) {
    throw Refusal(Status::forbidden,
                  "Open the whole address that 'spikeloom studio' has printed, with its token.");
  }
  check_size(request);
}

/// Another Host means that some site's name has been pointed at this computer.
void Gate::check_origin(const httplib::Request& request) const {
  const std::string host = request.get_header_value("Host");
  const std::string port = port_ == "80" ? "" : ":" + port_;
  if (host != "127.0.0.1" + port && host != "localhost" + port) {
    throw Refusal(Status::forbidden, "The studio answers only as 127.0.0.1:" + port_ + ".");
  }
  if (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host) {
    throw Refusal(Status::forbidden, "The studio answers only its own page.");
  }
}

/// It takes equally long wherever they differ.
bool Gate::is_token(std::string_view given) const {
  if (given.size() != token_.size()) {
    return false;
  }
  int difference = 0;
  for (std::size_t place = 0; place < given.size(); ++place) {
    difference |= given[place] ^ token_[place];
  }
  return difference == 0;
}

/// A page from another port of this computer would send the cookie too, and need send no Origin.
bool Gate::has_cookie(const httplib::Request& request) const {
  const std::string site = request.get_header_value("Sec-Fetch-Site");
  if (site == "same-site" || site == "cross-site") {
    return false;
  }
  const std::string cookies = request.get_header_value("Cookie");
  const std::string prefix = cookie_prefix();
  return std::ranges::any_of(split(cookies, ';'), [&](std::string_view cookie) {
    cookie = trim(cookie);
    return cookie.starts_with(prefix) && is_token(cookie.substr(prefix.size()));
  });
}

}  // namespace spikeloom::studio

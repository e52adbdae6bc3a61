#pragma once

#include <httplib.h>

#include <string>

namespace spikeloom::studio {

/// Lets in only the person who has the printed address. It decides before a body is read.
class Gate {
 public:
  static constexpr std::size_t largest_body = std::size_t{1} << 20;

  /// Draws the token.
  explicit Gate(int port);

  std::string address() const;
  /// Throws Refusal. For a request with the token in its address, it sets the cookie.
  void admit(const httplib::Request& request, httplib::Response& response) const;

 private:
  void check_origin(const httplib::Request& request) const;
  bool is_token(std::string_view given) const;
  bool has_cookie(const httplib::Request& request) const;
  /// A browser does not keep the cookies of different ports apart.
  std::string cookie_prefix() const { return "spikeloom-" + port_ + "="; }

  std::string port_;
  std::string token_;
};

}  // namespace spikeloom::studio

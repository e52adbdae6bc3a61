#include "cli/common_arguments.hpp"
#include "studio/server.hpp"

namespace spikeloom::cli {
namespace {

class Studio : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.option("--port", "N", port_, "Of this computer alone; 0 takes any that is free");
    arguments.flag("--no-browser", skips_browser_, "Only print the address");
    arguments.example("spikeloom studio --port 8080 --no-browser");
  }

  std::string run() const override {
    [[maybe_unused]] const studio::ServerSettings settings{
        static_cast<int>(read_integer(option_value(port_), "--port", {0, 65535})), !skips_browser_};
#ifdef SPIKELOOM_HAS_STUDIO
    studio::serve(settings);
    return "";
#else
    throw InputError({}, "this Spikeloom was built without its studio",
                     "Run './dev build' in the checkout, which adds cpp-httplib and npm.");
#endif
  }

 private:
  std::string port_ = "0";
  bool skips_browser_ = false;
};

const Registration<Command, Studio> studio_registration(
    "studio", "Design a chip and a network, run it and watch, in a browser");

}  // namespace
}  // namespace spikeloom::cli

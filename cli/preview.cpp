#include "cli/common_arguments.hpp"
#include "report/html/design_preview.hpp"
#include "report/json.hpp"

namespace spikeloom::cli {
namespace {

class Preview : public Command {
 public:
  void declare(Arguments& arguments) override {
    chip_.declare(arguments);
    arguments.required("WORKLOAD", workload_, "A workload to fit on the chip");
    arguments.flag("--unmapped", is_unmapped_, "Leave out the mapping, which takes longest");
    arguments.example("spikeloom preview seneca lenet --unmapped");
  }

  std::string run() const override {
    const Value preview =
        preview_design({chip_.chip, workload_, chip_.assignments, chip_.seed(), !is_unmapped_});
    return to_script_json(preview) + "\n";
  }

 private:
  ChipArguments chip_;
  std::string workload_;
  bool is_unmapped_ = false;
};

const Registration<Command, Preview> preview_registration(
    "preview", "Print as JSON what the studio shows of a design, with any mistakes in it");

}  // namespace
}  // namespace spikeloom::cli

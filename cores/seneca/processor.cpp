#include "cores/seneca/processor.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace spikeloom::seneca {

Processor::Processor(const sc_core::sc_module_name& name, const riscv::Program& program,
                     std::string core, std::uint64_t watchdog)
    : sc_module(name),
      file_(program.file),
      core_(std::move(core)),
      watchdog_(watchdog),
      hart_(program, *this) {}

void Processor::map(riscv::AddressRange addresses, Peripheral& peripheral) {
  auto socket = std::make_unique<Socket>(sc_core::sc_gen_unique_name("to_peripheral"));
  peripheral.connect(*socket);
  windows_.push_back({addresses, std::move(socket)});
}

riscv::Bus::Outcome Processor::access(bool is_store, std::uint32_t address, std::uint32_t bytes,
                                      std::uint32_t& data) {
  const auto window = std::ranges::find_if(
      windows_, [=](const Window& each) { return each.addresses.holds(address, bytes); });
  if (window == windows_.end()) {
    return Outcome::refused;
  }
  transaction_.set_command(is_store ? tlm::TLM_WRITE_COMMAND : tlm::TLM_READ_COMMAND);
  transaction_.set_address(address - window->addresses.first);
  transaction_.set_data_ptr(reinterpret_cast<unsigned char*>(&data));
  transaction_.set_data_length(bytes);
  transaction_.set_streaming_width(bytes);
  sc_core::sc_time delay;
  begin_request(*window->socket->operator->(), transaction_, delay);
  if (transaction_.get_response_status() == tlm::TLM_INCOMPLETE_RESPONSE) {
    return Outcome::must_wait;
  }
  return transaction_.is_response_ok() ? Outcome::done : Outcome::refused;
}

std::uint64_t Processor::run_until_idle() {
  std::uint64_t instructions = 0;
  try {
    instructions = hart_.run(watchdog_ + 1);
  } catch (const riscv::Trap& trap) {
    fail(trap.what());
  }
  if (instructions > watchdog_) {
    fail(fmt::format("has run {} instructions without waiting for input", with_commas(watchdog_)),
         "Look for an endless loop there, or raise chip.core.watchdog_instructions.");
  }
  return instructions;
}

void Processor::fail(std::string_view what, std::string_view remedy) const {
  throw InputError({file_},
                   fmt::format("on {}, at pc {:#010x}, the firmware {}", core_, hart_.pc, what),
                   remedy);
}

}  // namespace spikeloom::seneca

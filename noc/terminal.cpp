#include "noc/terminal.hpp"

#include <stdexcept>

namespace spikeloom {
namespace {

[[noreturn]] void wrong_timing_level() {
  throw std::logic_error("a tile and the mesh were built for different timing levels");
}

}  // namespace

Terminal::Terminal()
    : out(sc_core::sc_gen_unique_name("out")), in(sc_core::sc_gen_unique_name("in")) {
  out.bind(static_cast<tlm::tlm_bw_transport_if<>&>(*this));
  in.bind(static_cast<tlm::tlm_fw_transport_if<>&>(*this));
}

void Terminal::connect(Terminal& other) {
  out.bind(other.in);
  other.out.bind(in);
}

void Terminal::b_transport(tlm::tlm_generic_payload& /*transaction*/, sc_core::sc_time& /*delay*/) {
  wrong_timing_level();
}

tlm::tlm_sync_enum Terminal::nb_transport_fw(tlm::tlm_generic_payload& transaction,
                                             tlm::tlm_phase& /*phase*/, sc_core::sc_time& delay) {
  b_transport(transaction, delay);
  return tlm::TLM_COMPLETED;
}

tlm::tlm_sync_enum Terminal::nb_transport_bw(tlm::tlm_generic_payload& /*transaction*/,
                                             tlm::tlm_phase& /*phase*/,
                                             sc_core::sc_time& /*delay*/) {
  wrong_timing_level();
}

}  // namespace spikeloom

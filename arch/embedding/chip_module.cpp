#include "arch/embedding/chip_module.hpp"

#include <fmt/core.h>
#include <cmath>
#include <cstring>
#include <utility>

#include "base/log.hpp"
#include "base/text.hpp"
#include "base/units.hpp"
#include "cores/sync/host.hpp"
#include "network/layer_names.hpp"
#include "workloads/learnt_weights.hpp"

namespace spikeloom {
namespace {

TimeBase platform_time(const Chip& chip) {
  constexpr double least_ticks_per_cycle = 100;
  const double resolution = sc_core::sc_get_time_resolution().to_seconds();
  const double needed = std::max(1 / (least_ticks_per_cycle * chip.fastest_hz()), 1e-15);
  if (resolution > 1.001 * needed) {
    throw InputError(chip.where,
                     fmt::format("this chip needs a time resolution of {} or finer",
                                 format_quantity(needed, Dimension::time)),
                     "Call sc_set_time_resolution before any time is used.");
  }
  return TimeBase(std::pow(10, -std::round(std::log10(resolution))));
}

Options checked(const Options& options, const Workload& workload) {
  if (options.timing == Timing::none || options.ranks != nullptr) {
    throw InputError({workload.name}, "a chip in a platform has a timing level and one process",
                     "Call simulate() instead.");
  }
  return options;
}

tlm::tlm_response_status check_register_access(const tlm::tlm_generic_payload& transaction) {
  const bool has_spikes = transaction.get_address() == ChipModule::spikes_register;
  if (!has_spikes && transaction.get_address() != ChipModule::steps_register) {
    return tlm::TLM_ADDRESS_ERROR_RESPONSE;
  }
  if (transaction.is_read()) {
    return tlm::TLM_COMMAND_ERROR_RESPONSE;
  }
  const std::size_t bytes = transaction.get_data_length();
  const bool fits = has_spikes ? bytes % sizeof(SpikeRecord) == 0 : bytes == sizeof(std::uint32_t);
  return fits || !transaction.is_write() ? check_plain_access(transaction)
                                         : tlm::TLM_BURST_ERROR_RESPONSE;
}

}  // namespace

ChipModule::ChipModule(const sc_core::sc_module_name& name, Chip chip, Workload workload,
                       const Options& options)
    : sc_module(name),
      input("input"),
      output("output"),
      chip_(std::move(chip)),
      workload_(std::move(workload)),
      results_{.provenance = provenance_of(chip_, workload_, options)},
      time_(platform_time(chip_)),
      mailbox_(workload_.network,
               [this](std::span<const SpikeRecord> spikes) {
                 post(spikes_register, std::as_bytes(spikes));
               }),
      run_(chip_, workload_, checked(options, workload_), mailbox_),
      assembly_(run_.chip_run(), time_) {
  assembly_.host()->on_sample_finished = [this] {
    const std::uint32_t steps = mailbox_.finish_sample();
    post(steps_register, std::as_bytes(std::span(&steps, 1)));
  };
  input.register_b_transport(this, &ChipModule::take);
  SC_THREAD(send_posted);
}

std::uint32_t ChipModule::layer(const std::string& name) const {
  return find_population(workload_.network, {.text = name, .where = {workload_.name}}).value();
}

void ChipModule::take(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
  transaction.set_response_status(check_register_access(transaction));
  if (!transaction.is_response_ok() || !transaction.is_write()) {
    return;
  }
  const std::size_t bytes = transaction.get_data_length();
  try {
    if (transaction.get_address() == spikes_register) {
      std::vector<SpikeRecord> spikes(bytes / sizeof(SpikeRecord));
      std::copy_n(transaction.get_data_ptr(), bytes,
                  reinterpret_cast<unsigned char*>(spikes.data()));
      mailbox_.add(spikes);
    } else {
      std::uint32_t steps = 0;
      std::memcpy(&steps, transaction.get_data_ptr(), bytes);
      mailbox_.close_sample(steps, time_.seconds(now() + delay.value()));
      assembly_.host()->look_for_samples();
    }
  } catch (const std::invalid_argument& refusal) {
    log::error(fmt::format("{}: {}", name(), refusal.what()));
    transaction.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
  }
}

/// The host runs ahead of the kernel, and in a method, where a target could not wait.
void ChipModule::post(std::uint64_t address, std::span<const std::byte> data) {
  const auto* first = reinterpret_cast<const unsigned char*>(data.data());
  posted_.push_back({assembly_.host()->local_time(), address, {first, first + data.size()}});
  has_posted_.notify(sc_core::SC_ZERO_TIME);
}

void ChipModule::send_posted() {
  for (;; posted_.pop_front()) {
    while (posted_.empty()) {
      wait(has_posted_);
    }
    Write& write = posted_.front();
    wait(delay_until(std::max(write.time, now())));
    outgoing_.set_write();
    outgoing_.set_address(write.address);
    outgoing_.set_data_ptr(write.data.data());
    outgoing_.set_data_length(write.data.size());
    outgoing_.set_streaming_width(write.data.size());
    outgoing_.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
    outgoing_.set_dmi_allowed(false);
    sc_core::sc_time delay;
    output->b_transport(outgoing_, delay);
    if (!outgoing_.is_response_ok()) {
      SC_REPORT_ERROR(name(), outgoing_.get_response_string().c_str());
    }
    wait(delay);
  }
}

Results ChipModule::results() {
  if (results_.hardware) {
    return results_;
  }
  assembly_.conclude(run_.hardware());
  run_.report(results_);
  results_.samples = mailbox_.sample_count();
  results_.answer = with_learnt_weights(mailbox_.answer(), run_.chip_run().recorder);
  return results_;
}

}  // namespace spikeloom

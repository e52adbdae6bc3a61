#include "cores/rtl/detail/sequencer.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <utility>

#include "base/text.hpp"

namespace spikeloom::rtl {

Sequencer::Sequencer(Connector connector, const Pinout& pinout, RandomStream random,
                     Cycles timeout_cycles)
    : connector_(std::move(connector)),
      back_pressure_(random),
      timeout_cycles_(timeout_cycles),
      quiet_cycles_(pinout.quiet_cycles),
      busy_(connector_.optional_line(pinout.busy, Direction::output, "busy")),
      reset_(make_reset_driver(pinout, connector_)) {
  for (const Pin& pin : pinout.clocks.empty() ? std::vector<Pin>(1) : pinout.clocks) {
    clocks_.push_back(connector_.line(pin, Direction::input, "a clock"));
  }
  connect_events(pinout);
  connect_registers(pinout);
  for (const Tie& tie : pinout.ties) {
    ties_[tie.name] = connector_.tie(tie);
  }
  connector_.require_all_inputs_driven();
  if (!busy_.exists() && quiet_cycles_ == 0) {
    connector_.fail("the pinout does not say when the core is idle",
                    "Give it a busy pin, quiet_cycles, or both.");
  }
  set_clocks(false);
  for (PinDriver* driver : {reset_.get(), input_.get(), spi_.get(), registers_.get()}) {
    if (driver != nullptr) {
      driver->release();
    }
  }
}

void Sequencer::connect_events(const Pinout& pinout) {
  if (const Aer* aer = std::get_if<Aer>(&pinout.input)) {
    input_ = make_aer_driver(*aer, connector_, back_pressure_);
  } else if (const Stream* stream = std::get_if<Stream>(&pinout.input)) {
    input_ = make_stream_driver(*stream, connector_, back_pressure_);
  }
  if (const Aer* aer = std::get_if<Aer>(&pinout.output)) {
    output_ = make_aer_receiver(*aer, connector_, back_pressure_);
  } else if (const Stream* stream = std::get_if<Stream>(&pinout.output)) {
    output_ = make_stream_receiver(*stream, connector_, back_pressure_);
  }
}

void Sequencer::connect_registers(const Pinout& pinout) {
  if (pinout.spi) {
    spi_ = make_spi_driver(*pinout.spi, connector_);
  }
  if (const Apb* apb = std::get_if<Apb>(&pinout.registers)) {
    registers_ = make_apb_driver(*apb, connector_);
  } else if (const WritePort* port = std::get_if<WritePort>(&pinout.registers)) {
    registers_ = make_write_port_driver(*port, connector_);
  }
}

void Sequencer::set_clocks(bool level) const {
  for (const Wire& clock : clocks_) {
    clock.set_active(level);
  }
}

void Sequencer::start(Exchange exchange, double back_pressure) {
  exchange_ = std::move(exchange);
  back_pressure_.set_chance(back_pressure);
  outcome_ = {};
  next_ = 0;
}

bool Sequencer::fall() {
  set_clocks(false);
  if (std::exchange(is_driver_done_, false)) {
    std::exchange(driver_, nullptr)->release();
    finish_command();
  }
  const bool has_more = driver_ != nullptr || take_up_command();
  if (driver_ != nullptr) {
    driver_->drive();
  }
  if (output_) {
    output_->drive();
  }
  look_for_failure();
  return has_more && outcome_.failure.empty();
}

void Sequencer::rise() {
  ++outcome_.cycles;
  ++command_cycles_;
  ++cycles_without_progress_;
  outcome_.busy_cycles += busy_.is_active() ? 1 : 0;
  cycles_of_quiet_ = is_quiet() ? cycles_of_quiet_ + 1 : 0;
  if (driver_ != nullptr && driver_->sample(outcome_.response)) {
    is_driver_done_ = true;
    outcome_.failure = driver_->failure();
  }
  if (const std::optional<std::uint64_t> event = output_ ? output_->sample() : std::nullopt) {
    outcome_.response.events.push_back(*event);
    if (exchange_.most_events) {
      cycles_without_progress_ = 0;
    }
  }
  set_clocks(true);
}

void Sequencer::finish_command() {
  ++next_;
  command_cycles_ = 0;
  cycles_without_progress_ = 0;
  cycles_of_quiet_ = 0;
}

/// Goes on to a command that needs the coming cycle. Returns false if there is none left.
bool Sequencer::take_up_command() {
  const std::span<const Command> commands = exchange_.script.commands();
  while (next_ < commands.size() && !needs_cycle(commands[next_])) {
    finish_command();
  }
  return next_ < commands.size();
}

bool Sequencer::needs_cycle(const Command& command) {
  switch (command.action) {
    case Script::Action::set:
      set_tie(command);
      return false;
    case Script::Action::wait:
      cycles_without_progress_ = 0;
      return command_cycles_ < command.value;
    case Script::Action::wait_for:
      if (command_cycles_ == 0) {
        watched_ = connector_.output(exchange_.script.pin_names()[command.address]);
        connector_.require_fit(command.value, watched_.width(), watched_.name());
      }
      return watched_.read() != command.value;
    case Script::Action::wait_until_idle:
      return !is_quiet() || cycles_of_quiet_ < std::max(quiet_cycles_, command.value);
    default:
      driver_ = &driver_for(command.action);
      driver_->start(command);
      return true;
  }
}

PinDriver& Sequencer::driver_for(Script::Action action) const {
  const auto required = [this](PinDriver* driver, const char* port) -> PinDriver& {
    if (driver == nullptr) {
      connector_.fail(
          fmt::format("the adapter's script uses the port '{}', which its pinout lacks", port),
          "Name that port's pins in the pinout.");
    }
    return *driver;
  };
  switch (action) {
    case Script::Action::send:
      return required(input_.get(), "input");
    case Script::Action::spi_write:
    case Script::Action::spi_read:
      return required(spi_.get(), "spi");
    case Script::Action::write:
    case Script::Action::read:
      return required(registers_.get(), "registers");
    default:
      return *reset_;
  }
}

void Sequencer::set_tie(const Command& command) const {
  const std::string& name = exchange_.script.pin_names()[command.address];
  const auto tie = ties_.find(name);
  if (tie == ties_.end()) {
    connector_.fail(fmt::format("the adapter sets {}, which is none of its ties", quote(name)),
                    "List that input among the pinout's ties, with its first value.");
  }
  connector_.require_fit(command.value, tie->second.width(), name);
  tie->second.write(command.value);
}

bool Sequencer::is_quiet() const {
  return !busy_.is_active() && !(output_ && output_->is_active());
}

/// A quiet time that is running, and a driver that only counts cycles, end by themselves.
bool Sequencer::has_timed_out() const {
  if (cycles_without_progress_ <= timeout_cycles_) {
    return false;
  }
  if (driver_ != nullptr) {
    return driver_->waits_for_core();
  }
  return exchange_.script.commands()[next_].action == Script::Action::wait_for || !is_quiet();
}

std::string Sequencer::awaited() const {
  std::vector<std::string> facts;
  if (driver_ != nullptr) {
    facts.push_back(driver_->awaited());
  } else if (const Command& command = exchange_.script.commands()[next_];
             command.action == Script::Action::wait_for) {
    facts.push_back(fmt::format("{}, and not {}", watched_.describe(), command.value));
  } else {
    facts.push_back(fmt::format("it has taken all its input and sent {} events, but is not idle",
                                with_commas(outcome_.response.events.size())));
  }
  if (busy_.exists()) {
    facts.push_back(busy_.describe());
  }
  if (output_) {
    facts.push_back(output_->describe());
  }
  return join(facts, "; ");
}

void Sequencer::look_for_failure() {
  const std::optional<std::size_t> most = exchange_.most_events;
  if (most && outcome_.response.events.size() > *most) {
    outcome_.failure = fmt::format("sent more than the {} flits that it could have to send", *most);
  } else if (has_timed_out()) {
    outcome_.failure = fmt::format("{} for the {} cycles of 'timeout_cycles': {}",
                                   most ? "moved no flit" : "kept its adapter waiting",
                                   with_commas(timeout_cycles_), awaited());
  }
}

}  // namespace spikeloom::rtl

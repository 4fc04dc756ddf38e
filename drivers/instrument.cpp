#include "drivers/instrument.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "drivers/wire/link.hpp"
#include "model/instrument_specs.hpp"

namespace knudsen {
namespace {

bool same_instrument(std::string_view a, std::string_view b) {
  return a.find(b) != std::string_view::npos || b.find(a) != std::string_view::npos;
}

}  // namespace

Instrument::Instrument(InstrumentSettings settings, InstrumentContext context, const Protocol& protocol)
    : settings_(std::move(settings)),
      link_(std::make_unique<Link>(settings_, std::move(context), protocol)) {}

Instrument::~Instrument() = default;

std::string Instrument::description() const { return link_->description(); }

int Instrument::descriptor() const { return link_->descriptor(); }

void Instrument::disconnect() { link_->close(); }

bool Instrument::zero(const Input& /*input*/) { return false; }

void Instrument::set_inputs(std::vector<Input> inputs) {
  const auto possible = measured_dimensions(settings_).value_or(std::vector<Dimension>{});
  for (const Input& input : inputs) {
    if (std::find(possible.begin(), possible.end(), input.dimension) == possible.end()) {
      throw SettingError("input",
                         fmt::format("{} cannot measure {}; use another instrument for this channel",
                                     description(), dimension_name(input.dimension)),
                         input.id);
    }
  }
  check_inputs(inputs);
  settings_.inputs = std::move(inputs);
  is_set_up_ = false;
}

void Instrument::connect() {
  link_->revive();
  if (identified_on_ != link_->openings()) {
    std::string found = identify();
    if (identity_ && !same_instrument(*identity_, found)) throw link_->replaced(*identity_, found);
    if (!identity_ || found.size() > identity_->size()) identity_ = std::move(found);
    identified_on_ = link_->openings();
    is_set_up_ = false;
  }
  if (!is_set_up_) {
    set_up();
    is_set_up_ = true;
  }
}

std::string Instrument::identity() {
  connect();
  return identity_.value_or("");
}

std::vector<Reading> Instrument::read(std::optional<std::size_t> spared) {
  if (settings_.inputs.empty()) return {};
  spared_ = spared;
  try {
    connect();
    return read_inputs();
  } catch (const InstrumentFault&) {
    identified_on_ = -1;  // It may have been switched off and on, or swapped, behind a port that stayed open.
    throw;
  }
}

std::vector<std::string> Instrument::make_safe() {
  std::vector<std::string> failures;
  std::vector<SafeStep> steps = safe_steps();
  bool link_failed = false;
  const auto is_done = [&](const SafeStep& step) {
    bool opened = false;
    try {
      link_->revive();
      opened = true;
      step.attempt();
      return true;
    } catch (const std::exception& error) {
      failures.push_back(fmt::format("could not {}: {}", step.what, error.what()));
      const auto* const fault = dynamic_cast<const InstrumentFault*>(&error);
      if (opened && fault != nullptr && fault->kind != InstrumentFault::Kind::refused) {
        link_->hang_up();
        link_failed = true;
      }
      return false;
    }
  };
  // Every step has its turn before any has a second, so that a dead unit does not keep another's gas on.
  std::erase_if(steps, is_done);
  if (!link_failed) return failures;
  failures.clear();
  std::erase_if(steps, is_done);
  return failures;
}

void Instrument::take_over(int descriptor) { link_->take_over(descriptor); }

bool Instrument::port_in_use() {
  try {
    link_->open();
    return false;
  } catch (const InstrumentFault& fault) {
    return fault.kind == InstrumentFault::Kind::in_use;
  }
}

}  // namespace knudsen

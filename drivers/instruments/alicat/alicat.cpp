// Alicat mass flow controllers, any number on one port.
#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "base/text.hpp"
#include "drivers/instrument.hpp"
#include "drivers/instruments/alicat/alicat_unit.hpp"
#include "drivers/instruments/setpoint.hpp"
#include "drivers/options.hpp"

namespace knudsen {
namespace {

Protocol alicat_protocol() {
  return {.serial = {.baud = 19200},
          .reply_terminator = "\r",
          .padding = '\x08',  // in the tables of GP firmware
          .replies_are_addressed = true,
          .explain_refusal = [](std::string_view frame) -> std::optional<std::string> {
            if (frame != "?") return {};
            return "its firmware does not know the command, or the line is noisy";
          },
          .silence_hint = "that its unit ID is the letter in the rig file"};
}

char alicat_id(std::string_view id) {
  if (id.empty()) return 'A';  // as shipped
  if (id.size() != 1 || !is_ascii_letter(id[0])) {
    throw SettingError("unit", fmt::format("unit is \"{}\"; expected a letter from A to Z", printable(id)),
                       std::string(id));
  }
  return is_ascii_capital(id[0]) ? id[0] : static_cast<char>(id[0] - 'a' + 'A');
}

AlicatStatement stated_for_alicats(const Options& options) {
  AlicatStatement stated{.flow_unit = text_option(options, "flow_unit").value_or("")};
  if (options.contains("flow_unit") && !alicat_flow_unit(stated.flow_unit)) {
    throw SettingError("flow_unit", fmt::format(R"(flow_unit is "{}"; expected one such as "sccm" or "slpm")",
                                                printable(stated.flow_unit)));
  }
  const auto flow = integer_option(options, "flow_column", 1, 20);
  const auto setpoint = integer_option(options, "setpoint_column", 1, 20);
  if (!flow && !setpoint) return stated;
  if (!flow || !setpoint || *flow == *setpoint) {
    throw SettingError(flow ? "flow_column" : "setpoint_column",
                       "give both flow_column and setpoint_column, and each its own number");
  }
  stated.columns = {static_cast<std::size_t>(*flow - 1), static_cast<std::size_t>(*setpoint - 1)};
  return stated;
}

class Alicat final : public Instrument, public FlowControl {
 public:
  Alicat(const InstrumentSettings& given, InstrumentContext context)
      : Instrument(given, std::move(context), alicat_protocol()) {
    for (const FlowUnit& wanted : given.flow_units) {
      const char id = alicat_id(wanted.id);
      if (find_unit(id) != nullptr) {
        throw SettingError("unit", fmt::format("unit {} is used twice; give each controller its own ID", id),
                           wanted.id);
      }
      add_unit(id, wanted.full_scale);
    }
    if (units_.empty()) add_unit('A', {});  // so that there is one to identify
  }

  FlowControl* flow_control() override { return this; }

  /// Of the units that answer.
  std::string identity() override {
    std::vector<std::string> names;
    std::exception_ptr first_fault;
    for (AlicatUnit& each : units_) {
      try {
        names.push_back(fmt::format("{}: {}", each.id(), each.info().identity));
      } catch (const InstrumentFault&) {
        if (!first_fault) first_fault = std::current_exception();
      }
    }
    if (names.empty()) std::rethrow_exception(first_fault);
    return join(names, "; ");
  }

  FlowUnitInfo unit_info(std::string_view id) override { return unit(id).info(); }
  FlowReading read_flow(std::string_view id) override { return unit(id).read(); }
  bool shows_no_flow(std::string_view id) override { return unit(id).shows_no_flow(); }

  double set_flow(std::string_view id, double flow) override {
    check_setpoint(*this, Dimension::flow, flow, unit(id).info().full_scale);
    return unit(id).set_flow(flow);
  }

  std::string setpoint_obstacle(std::string_view id) override { return unit(id).setpoint_obstacle(); }

  bool select_gas(std::string_view id, const Species& gas) override {
    unit(id).select_gas(gas.name);
    return true;
  }

  bool tare(std::string_view id) override {
    unit(id).tare();
    return true;
  }

 private:
  void check_inputs(const std::vector<Input>& /*inputs*/) const override {}
  std::string identify() override { return {}; }  // Each unit keeps watch on its own identity.
  std::vector<Reading> read_inputs() override { return {}; }

  std::vector<SafeStep> safe_steps() override {
    std::vector<SafeStep> steps;
    for (const FlowUnit& used : settings().flow_units) {
      AlicatUnit& each = unit(used.id);
      steps.push_back({fmt::format("set unit {} to zero flow", each.id()), [&each] { each.shut_off(); }});
    }
    return steps;
  }

  void add_unit(char id, std::optional<double> full_scale) {
    AlicatStatement stated = stated_for_alicats(settings().options);
    stated.full_scale = full_scale;
    units_.emplace_back(link(), id, std::move(stated), [this, id] { stop_streaming(id); });
  }

  AlicatUnit* find_unit(char id) {
    const auto found =
        std::find_if(units_.begin(), units_.end(), [id](auto& each) { return each.id() == id; });
    return found == units_.end() ? nullptr : &*found;
  }

  AlicatUnit& unit(std::string_view id) {
    if (AlicatUnit* found = find_unit(alicat_id(id))) return *found;
    throw InputError(fmt::format("{} has no unit {} in the rig file", description(), id));
  }

  /// The command also names whichever unit is streaming, so that must be the only one missing.
  void stop_streaming(char id) {
    for (AlicatUnit& other : units_) {
      if (other.id() == id || other.answers()) continue;
      throw link().fault(InstrumentFault::Kind::garbled,
                         fmt::format("a unit is streaming, and neither {} nor {} answers", id, other.id()),
                         "set each unit's ID on its front panel");
    }
    link().report("notice", fmt::format("a unit was left streaming; stopping it and naming it {}", id));
    for (const char separator : {'=', ' '}) {  // the spellings before and since 2023
      link().send(fmt::format("@@{}{}", separator, id));
      link().await_quiet(0.1);
      if (unit(std::string(1, id)).answers()) return;
    }
  }

  std::deque<AlicatUnit> units_;
};

}  // namespace

std::unique_ptr<Instrument> make_alicat(const InstrumentSettings& settings, InstrumentContext context) {
  return std::make_unique<Alicat>(settings, std::move(context));
}

}  // namespace knudsen

// Multimeters and scanners that speak SCPI. The models are rows in scpi_models.cpp.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <type_traits>
#include <utility>

#include "base/text.hpp"
#include "drivers/instruments/decimal.hpp"
#include "drivers/instruments/scpi/scpi_models.hpp"
#include "drivers/instruments/scpi/scpi_replies.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/link.hpp"

namespace knudsen {
namespace {

constexpr std::string_view named_meter_layout = "+9.99999999E+99";

std::optional<int> gpib_address(const Options& options) {
  const bool has_adapter = choice_option(options, "adapter", {"prologix"}).has_value();
  const auto address = integer_option(options, "gpib", 0, 30);
  if (has_adapter && !address) throw SettingError("adapter", "give the meter's address too, as in gpib = 22");
  if (address && !has_adapter) throw SettingError("gpib", R"(name the adapter too: adapter = "prologix")");
  return address;
}

Protocol scpi_protocol(const ScpiModel& model, const InstrumentSettings& settings) {
  Protocol protocol{.serial = model.serial,
                    .timeout = 1,
                    .send_terminator = model.acts_at_cr ? "\r" : "\n",
                    .reply_terminator = model.reply_terminator,
                    .sends_xon_xoff = true,
                    .gpib = gpib_address(settings.options),
                    .marker_query = "*IDN?",
                    .is_marker_reply = is_scpi_identity,
                    .silence_hint = model.silence_hint};
  if (protocol.gpib) {
    protocol.serial = {.baud = 115200};  // the adapter's, not the meter's
    protocol.silence_hint = fmt::format("that it is set to GPIB, with address {}", *protocol.gpib);
  } else if (settings.port.starts_with(tcp_scheme)) {
    // Its own network port wants the LF, and its serial port behind a gateway the CR.
    if (model.acts_at_cr) protocol.send_terminator = "\r\n";
    protocol.silence_hint = "the port number";
  }
  return protocol;
}

std::string_view scpi_function(const Input& input) {
  if (input.dimension == Dimension::voltage) return "VOLT:DC";
  if (input.dimension == Dimension::current) return "CURR:DC";
  return input.four_wire ? "FRES" : "RES";
}

bool scpi_unit_fits(std::string_view unit, Dimension dimension) {
  if (unit.empty()) return true;
  if (dimension == Dimension::resistance) return unit.starts_with("OHM");
  return unit == (dimension == Dimension::voltage ? "VDC" : "ADC");
}

/// 0 for the meter's own terminals.
int scpi_channel(const ScpiModel& model, const Input& input) {
  using Scanner = ScpiModel::Scanner;
  if (model.scanner != Scanner::only && (input.id.empty() || input.id == "1")) return 0;
  if (model.scanner != Scanner::none) return input_number(input, 101, 9999, {});
  throw SettingError("input", fmt::format("the {} has no scanner; leave `input` out", model.driver),
                     input.id);
}

bool is_scpi_error(std::string_view frame) { return parse_scpi_error(frame).has_value(); }

Reading scpi_reading(const ScpiValue& value) {
  if (is_overload(value.value)) return {.problem = "overload"};
  return {.value = value.value};
}

class ScpiMeter final : public Instrument {
 public:
  ScpiMeter(const InstrumentSettings& given, InstrumentContext context, const ScpiModel& model)
      : Instrument(given, std::move(context), scpi_protocol(model, given)),
        model_(model),
        nplc_(number_option(given.options, "nplc", 0.001, 200)),
        remote_(flag_option(given.options, "remote").value_or(model.needs_remote && !link().over_network()) &&
                !gpib_address(given.options)) {  // there the bus puts it in remote mode
    if (remote_) link().set_closing_command("SYST:LOC");
  }

  std::map<int, double> relay_closures() override {
    connect();
    std::map<int, double> closures;
    for (const Input& input : measurements_) {
      if (!scans() || model_.closures_query.empty()) break;
      const auto count =
          link().try_ask(fmt::format("{} (@{})", model_.closures_query, channel_of(input)), parse_decimal);
      if (!count) {
        link().send("*CLS");
        break;
      }
      closures[channel_of(input)] = count->value;
    }
    return closures;
  }

 private:
  using Selection = std::vector<std::size_t>;  // places among the measurements

  void check_inputs(const std::vector<Input>& inputs) const override {
    for (const Input& input : inputs) {
      if (input.range && !(*input.range > 0 && *input.range <= 1e9)) {
        throw SettingError("range", "range must be above zero; leave it out for autoranging", input.id);
      }
      for (const Input& other : inputs) {
        if ((channel_of(input) == 0) != (channel_of(other) == 0)) {
          throw SettingError("input", "a scanning meter needs `input` on every one of its channels",
                             input.id);
        }
        if (channel_of(input) != 0 && channel_of(input) == channel_of(other) &&
            !same_measurement(input, other)) {
          throw SettingError("input", fmt::format("input {} is used for two different things", input.id),
                             input.id);
        }
      }
    }
  }

  std::string identify() override {
    if (remote_) link().send("SYST:REM");
    std::string found =
        explained(other_command_set, [this] { return link().ask_name("*IDN?", is_scpi_identity); });
    if (std::exchange(calls_itself_, found).empty() && !model_doubt().empty()) {
      link().report("notice", "this is not a " + model_.driver + model_doubt());
    }
    return found;
  }

  void set_up() override {
    plan_measurements();
    if (measurements_.empty()) return;
    if (is_source_meter(calls_itself_)) {
      throw link().fault(InstrumentFault::Kind::refused,
                         fmt::format("{} is a source meter, and CONF: or READ? would switch its output on",
                                     quote_bytes(calls_itself_)),
                         "nothing was configured; read this channel with a multimeter");
    }
    // Again, as a meter that has just been plugged in often takes its first line for garbage.
    if (remote_) link().send("SYST:REM");
    link().send("*CLS");
    for (const std::string& line : model_.preamble) command(line);
    if (scans()) {
      set_up_scan();
    } else {
      configure(measurements_.front());
    }
  }

  void set_up_scan() {
    for (const std::string& line : model_.scan_stop) command(line);
    scanned_.clear();
    if (measurements_.size() < model_.shortest_scan) {
      // A channel that is merely closed is read with the meter's own settings.
      Input terminals = measurements_.front();
      terminals.id.clear();
      configure(terminals);
      command("SAMP:COUN 1");
      command(fmt::format("ROUT:CLOS (@{})", channel_of(measurements_.front())));
      scanned_ = {0};
      return;
    }
    for (const Input& input : measurements_) configure(input);
    scan(all_but({}));  // Each CONF has replaced the list.
  }

  void scan(const Selection& selection) {
    if (selection == scanned_) return;
    if (!scanned_.empty()) {
      for (const std::string& line : model_.scan_stop) command(line);
    }
    std::vector<std::string> channels;
    for (const std::size_t place : selection)
      channels.push_back(std::to_string(channel_of(measurements_[place])));
    command(fmt::format("ROUT:SCAN (@{})", join(channels, ",")));
    for (const std::string& line : model_.scan_start)
      command(replace_all(line, "{}", std::to_string(channels.size())));
    scanned_ = selection;
  }

  /// All of them, if a scan would be too short without that input.
  [[nodiscard]] Selection all_but(std::optional<std::size_t> input) const {
    Selection selection(measurements_.size());
    std::iota(selection.begin(), selection.end(), 0);
    if (input && selection.size() > model_.shortest_scan) std::erase(selection, places_.at(*input));
    return selection;
  }

  std::vector<Reading> read_inputs() override {
    std::vector<Reading> measured(measurements_.size(), {.problem = "not read"});
    if (scans()) {
      scan(all_but(spared_input()));
      trigger(scanned_, measured);
    } else {
      for (std::size_t i = 0; i < measurements_.size(); ++i) {
        if (measurements_.size() > 1) configure(measurements_[i]);
        trigger({i}, measured);
      }
    }
    std::vector<Reading> readings;
    readings.reserve(places_.size());
    for (const std::size_t place : places_) readings.push_back(measured[place]);
    return readings;
  }

  std::vector<SafeStep> safe_steps() override { return {}; }

  [[nodiscard]] int channel_of(const Input& input) const { return scpi_channel(model_, input); }
  [[nodiscard]] bool is_named() const { return !model_.known_as.empty(); }
  [[nodiscard]] bool scans() const { return channel_of(measurements_.front()) != 0; }

  [[nodiscard]] bool same_measurement(const Input& a, const Input& b) const {
    return channel_of(a) == channel_of(b) && scpi_function(a) == scpi_function(b) && a.range == b.range;
  }

  /// A scanner is kept quick, so that its channels belong to the same moment. An unknown meter is left alone.
  [[nodiscard]] std::optional<double> nplc() const {
    if (nplc_ || model_.known_as.empty()) return nplc_;
    return measurements_.size() > 1 ? 1 : 10;
  }

  /// A scan comes back in ascending order of channel, whatever the order of its list.
  void plan_measurements() {
    const auto place_of = [this](const Input& input) {
      const auto same = [&](const Input& other) { return same_measurement(input, other); };
      return static_cast<std::size_t>(std::find_if(measurements_.begin(), measurements_.end(), same) -
                                      measurements_.begin());
    };
    measurements_.clear();
    for (const Input& input : settings().inputs) {
      if (place_of(input) < measurements_.size()) continue;
      const auto later = [&](const Input& other) { return channel_of(other) > channel_of(input); };
      measurements_.insert(std::find_if(measurements_.begin(), measurements_.end(), later), input);
    }
    layouts_.assign(measurements_.size(), LayoutMemory(std::string(is_named() ? named_meter_layout : "")));
    places_.clear();
    for (const Input& input : settings().inputs) places_.push_back(place_of(input));
  }

  void configure(const Input& input) {
    const std::string list = channel_of(input) == 0 ? "" : fmt::format("(@{})", channel_of(input));
    const auto with_list = [&list](const std::string& argument) {
      const std::string arguments = argument + (argument.empty() || list.empty() ? "" : ",") + list;
      return arguments.empty() ? "" : ' ' + arguments;
    };
    const std::string_view function = scpi_function(input);
    command(fmt::format("CONF:{}{}", function, with_list(input.range ? plain_decimal(*input.range, 9) : "")));
    if (const auto cycles = nplc())
      command(fmt::format("{}:NPLC{}", function, with_list(plain_decimal(*cycles, 3))));
  }

  /// Asking for the error after each line also paces a meter whose handshake the port cannot do.
  void command(const std::string& line) {
    std::string reply;
    for (int i = 0; i < 2; ++i) {  // The first error may come from noise.
      link().send(line);
      reply = next_error();
      if (parse_scpi_error(reply) == 0) return;
      link().send("*CLS");
    }
    throw link().fault(InstrumentFault::Kind::refused,
                       fmt::format("{} was refused, received {}", quote_bytes(line), quote_bytes(reply)),
                       cause_of(reply, "check `input`, `range` and `nplc` against the meter and its cards"));
  }

  std::string next_error() {
    try {
      return link().exchange("SYST:ERR?", is_scpi_error, {.working_time = 1, .free_text = true});
    } catch (const InstrumentFault& fault) {
      if (fault.kind == InstrumentFault::Kind::unavailable ||
          !link().try_exchange("*IDN?", is_scpi_identity, {.tries = 1, .free_text = true})) {
        throw;
      }
      throw InstrumentFault(fault.kind, fault.symptom + ", although it answers *IDN?",
                            std::string(other_command_set));
    }
  }

  [[nodiscard]] std::string cause_of(const std::string& error, std::string_view usual) const {
    const int code = parse_scpi_error(error).value_or(0);
    const std::string_view cause =
        code == 550 && !remote_ ? "it is in local mode; set remote = true" : explain_scpi_error(code);
    return std::string(cause.empty() ? usual : cause) + model_doubt();
  }

  /// If the query fails, the error queue may say why.
  template <class Query>
  std::invoke_result_t<Query> explained(std::string_view usual_cause, Query query) {
    try {
      return query();
    } catch (const InstrumentFault& fault) {
      if (fault.kind == InstrumentFault::Kind::unavailable) throw;
      // As a write it needs no marker first, which may be the very query that failed.
      const auto error =
          link().try_exchange("SYST:ERR?", is_scpi_error, {.tries = 1, .is_write = true, .free_text = true});
      if (error && parse_scpi_error(*error) != 0) {
        throw InstrumentFault(InstrumentFault::Kind::refused,
                              fault.symptom + "; its error queue has " + *error,
                              cause_of(*error, usual_cause));
      }
      if (!calls_itself_.empty()) throw;
      throw InstrumentFault(fault.kind, fault.symptom,
                            fault.likely_cause + "; or its command set may not be SCPI");
    }
  }

  /// Whether each reading is laid out as its measurement's are. Any spelling of an overload is no number.
  bool confirms_layouts(std::string_view frame, const Selection& selection) {
    const auto values = parse_scpi_readings(frame, is_named()).value_or(std::vector<ScpiValue>{});
    bool confirmed = true;
    for (std::size_t i = 0; i < values.size(); ++i) {
      LayoutMemory& layout = layouts_[selection.at(i)];
      if (is_overload(values[i].value)) {
        layout.forget_unconfirmed();
      } else if (!layout.confirms(values[i].layout)) {
        confirmed = false;
      }
    }
    return confirmed;
  }

  /// Reads those measurements at once, into their places.
  void trigger(const Selection& selection, std::vector<Reading>& measured) {
    const auto parse = [&](std::string_view frame) {
      auto values = parse_scpi_readings(frame, is_named());
      const auto fits = [this](const ScpiValue& value, std::size_t place) {
        return is_overload(value.value) || scpi_unit_fits(value.unit, measurements_[place].dimension);
      };
      if (values && !std::equal(values->begin(), values->end(), selection.begin(), selection.end(), fits))
        values.reset();
      return values;
    };
    // Autozero doubles the integration, at 50 Hz; relays and autoranging add the rest.
    const double each = 2 * nplc().value_or(10) / 50 + 0.15;
    const QueryOptions how{
        .working_time = each * static_cast<double>(selection.size()),
        .layout_is_confirmed = [&](std::string_view frame) { return confirms_layouts(frame, selection); }};
    const auto values =
        explained("it was reset or used by hand", [&] { return link().ask("READ?", parse, how); });
    for (std::size_t i = 0; i < values.size(); ++i) measured[selection[i]] = scpi_reading(values[i]);
  }

  /// Empty unless the meter calls itself something other than the driver's model.
  [[nodiscard]] std::string model_doubt() const {
    const auto named = [this](const std::string& name) {
      return calls_itself_.find(name) != std::string::npos;
    };
    if (!is_named() || calls_itself_.empty() ||
        std::any_of(model_.known_as.begin(), model_.known_as.end(), named))
      return {};
    return fmt::format("; it calls itself {}, so check `driver`", quote_bytes(calls_itself_));
  }

  const ScpiModel& model_;
  std::optional<double> nplc_;
  bool remote_;
  std::string calls_itself_;
  std::vector<Input> measurements_;    // each once, in the order of the replies
  std::vector<LayoutMemory> layouts_;  // of each of them
  std::vector<std::size_t> places_;    // of each input among them
  Selection scanned_;                  // as the meter has its list
};

}  // namespace

std::unique_ptr<Instrument> make_scpi_meter(const InstrumentSettings& settings, InstrumentContext context) {
  return std::make_unique<ScpiMeter>(settings, std::move(context), scpi_model(settings.driver));
}

}  // namespace knudsen

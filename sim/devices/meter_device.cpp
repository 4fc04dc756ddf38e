// The SCPI multimeters, for DC volts and resistance.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <deque>
#include <map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "sim/devices/device.hpp"
#include "sim/devices/scpi_statement.hpp"

namespace knudsen::sim {
namespace {

constexpr std::array<MeterModel, 5> simulated_meters{{
    {"keysight-34970a", "HEWLETT-PACKARD,34970A,SIMULATED,13-2-2", 57600, "\r\n", true, false, false},
    {"keysight-34401a", "HEWLETT-PACKARD,34401A,SIMULATED,11-5-2", 9600, "\r\n", false, false, true},
    {"keithley-2000", "KEITHLEY INSTRUMENTS INC.,MODEL 2000,SIMULATED,A08 /A02", 4800, "\r", false, true,
     false},
    {"keithley-2700", "KEITHLEY INSTRUMENTS INC.,MODEL 2700,SIMULATED,B09 /A02", 4800, "\n", true, true,
     false},
    {"scpi", "KNUDSEN,GENERIC METER,SIMULATED,1.0", 9600, "\n", false, false, false},
}};

constexpr int first_scanner_channel = 101;
constexpr int last_scanner_channel = 120;
constexpr double overload_reading = 9.9e37;

/// Settings that are accepted and make no difference to a simulated reading.
constexpr std::array<std::string_view, 21> inert_scpi_headers{
    "*wai",           "*opc",      "abor",      "init",           "inp:imp:auto",   "zero:auto",
    "trig:sour",      "trig:coun", "trig:del",  "trig:del:auto",  "rout:scan:tso",  "syst:azer:stat",
    "syst:beep:stat", "disp",      "disp:enab", "form:read:unit", "form:read:time", "form:read:chan",
    "form:read:alar", "form:data", "trac:cle"};

struct MeterFunction {
  std::string name = "volt";  // or "res", "fres"
  std::optional<double> range;
  double nplc = 10;

  [[nodiscard]] bool ohms() const { return name != "volt"; }
};

bool is_meter_function(std::string_view name) { return name == "volt" || name == "res" || name == "fres"; }

/// The least decade that reaches `value`, from 100 mV or 100 Ω up.
double meter_decade(double value, bool ohms) {
  double range = ohms ? 100 : 0.1;
  while (range * 1.000001 < value) range *= 10;
  return range;
}

class MeterDevice : public Device {
 public:
  MeterDevice(Apparatus& apparatus, const MeterModel& model, std::vector<Signal> signals, bool over_tcp)
      : apparatus_(apparatus), model_(model), signals_(std::move(signals)), over_tcp_(over_tcp) {}

  void power_cycle() override { memory_ = {}; }

  std::string answer(std::string_view command) override {
    std::vector<std::string> replies;
    for (const ScpiStatement& statement : parse_scpi_line(command.substr(command.rfind('\x03') + 1))) {
      if (!channels_exist(statement)) {
        complain(R"(+112,"Channel list: channel number out of range")");
      } else if (statement.header.ends_with('?')) {
        if (auto reply = query(statement)) replies.push_back(*reply);
      } else if (!obey(statement) && !configure(statement)) {
        complain(R"(-113,"Undefined header")");
      }
    }
    if (replies.empty()) return {};
    return join(replies, ";") + std::string(over_tcp_ ? "\n" : model_.terminator);
  }

 private:
  struct Memory {
    bool remote = false;
    bool continuous = true;                  // a Keithley's INIT:CONT
    bool bare = false;                       // a Keithley's FORM:ELEM READ
    std::map<int, MeterFunction> functions;  // by channel; 0 is the meter's own
    std::vector<int> scan;
    int closed = 0;
    bool scanning = false;  // a Keithley's ROUT:SCAN:LSEL INT
    int samples = 1;
    int readings = 0;
    std::deque<std::string> errors;
  };

  void complain(const char* error) {
    if (memory_.errors.size() < 10) memory_.errors.emplace_back(error);
  }

  [[nodiscard]] bool channels_exist(const ScpiStatement& statement) const {
    return std::all_of(statement.channels.begin(), statement.channels.end(), [&](int number) {
      return model_.scanner && number >= first_scanner_channel && number <= last_scanner_channel;
    });
  }

  std::optional<std::string> query(const ScpiStatement& statement) {
    const std::string& header = statement.header;
    if (header == "*idn?") return std::string(model_.identity);
    if (header == "*opc?") return model_.keithley ? "1" : "+1";
    if (header == "read?" || header == "fetc?") return read();
    if (header == "syst:err?") {
      if (memory_.errors.empty()) return model_.keithley ? R"(0,"No error")" : R"(+0,"No error")";
      std::string oldest = std::move(memory_.errors.front());
      memory_.errors.pop_front();
      return oldest;
    }
    if (model_.scanner && header == (model_.keithley ? "rout:clos:coun?" : "diag:rel:cycl?")) {
      std::vector<std::string> counts;
      for (const int channel : statement.channels) counts.push_back(fmt::format("{:+}", closures_[channel]));
      return join(counts, ",");
    }
    if (header.starts_with("meas:")) {
      ScpiStatement conf = statement;
      conf.header = "conf" + header.substr(4, header.size() - 5);
      if (configure(conf)) return read();
    }
    complain(R"(-113,"Undefined header")");
    return std::nullopt;
  }

  bool obey(const ScpiStatement& statement) {
    const std::string& header = statement.header;
    const std::string first = statement.parameters.empty() ? "" : statement.parameters.front();
    if (header == "*cls") {
      memory_.errors.clear();
    } else if (header == "*rst") {
      memory_ = {.remote = memory_.remote, .continuous = false, .errors = memory_.errors};
    } else if (header == "syst:rem" || header == "syst:rwl" || header == "syst:loc") {
      memory_.remote = header != "syst:loc";
    } else if (model_.keithley && header == "init:cont") {
      memory_.continuous = first == "on" || first == "1";
    } else if (model_.keithley && header == "form:elem") {
      memory_.bare = statement.parameters.size() == 1;
    } else if (model_.keithley && header == "rout:scan" && statement.channels.size() == 1) {
      complain(R"(-221,"Settings conflict")");
    } else if (model_.scanner && header == "rout:scan") {
      memory_.scan = statement.channels;
    } else if (model_.scanner && header == "rout:clos" && statement.channels.size() == 1) {
      if (memory_.closed != statement.channels.front()) ++closures_[statement.channels.front()];
      memory_.closed = statement.channels.front();
    } else if (model_.scanner && model_.keithley && header == "rout:scan:lsel") {
      memory_.scanning = first.starts_with("int");
    } else if (header == "samp:coun") {
      memory_.samples = static_cast<int>(std::clamp(parse_number(first).value_or(1), 1.0, 100.0));
    } else if (model_.scanner && header == "rout:open:all") {
      memory_.closed = 0;
    } else {
      return std::find(inert_scpi_headers.begin(), inert_scpi_headers.end(), header) !=
             inert_scpi_headers.end();
    }
    return true;
  }

  bool configure(const ScpiStatement& statement) {
    const auto path = split(statement.header, ':');
    const std::string first = statement.parameters.empty() ? "" : statement.parameters.front();
    const auto number = parse_number(first);
    const bool sets_function = path.size() >= 2 && is_meter_function(path[0]);
    for (const int channel : statement.channels.empty() ? std::vector{0} : statement.channels) {
      MeterFunction& function = memory_.functions[channel];
      if (path.size() == 2 && path[0] == "conf" && is_meter_function(path[1])) {
        function = {.name = std::string(path[1]), .range = number, .nplc = model_.scanner ? 1.0 : 10.0};
        memory_.continuous = false;
        if (!model_.keithley) memory_.scan = statement.channels;
      } else if (statement.header == "func" && first.size() > 2) {
        const std::string name = short_scpi_header(first.substr(1, first.size() - 2));
        if (!is_meter_function(name)) return false;
        if (name != function.name) function = {.name = name};
      } else if (sets_function && path[1] == "nplc" && number && *number > 0) {
        function.nplc = *number;
      } else if (sets_function && path[1] == "rang") {
        function.range = path.size() == 2 ? number : std::nullopt;
      } else {
        return false;
      }
    }
    return true;
  }

  std::optional<std::string> read() {
    if (model_.needs_remote && !over_tcp_ && !memory_.remote) {
      complain(R"(+550,"Command not allowed in local")");
      return std::nullopt;
    }
    if (model_.keithley && memory_.continuous) complain(R"(-213,"Init ignored")");
    const bool scans = model_.scanner && (!model_.keithley || memory_.scanning);
    if (scans && memory_.scan.empty()) {
      complain(R"(+113,"Channel list: empty scan list")");
      return std::nullopt;
    }
    // The 34970A sorts its list and runs through it once; a Keithley goes round until it has its samples.
    const bool once = scans && !model_.keithley;
    if (once) std::sort(memory_.scan.begin(), memory_.scan.end());
    const auto at_terminals = model_.scanner ? wired_to(memory_.closed) : signals_.front();
    std::vector<std::string> values(once ? memory_.scan.size() : static_cast<std::size_t>(memory_.samples));
    for (std::size_t i = 0; i < values.size(); ++i) {
      const int channel = scans ? memory_.scan[i % memory_.scan.size()] : 0;
      if (scans) ++closures_[channel];
      if (scans && memory_.functions[channel].name == "fres") ++closures_[channel + 10];
      values[i] = reading(scans ? wired_to(channel) : at_terminals, memory_.functions[channel]);
    }
    return join(values, ",");
  }

  [[nodiscard]] std::optional<Signal> wired_to(int channel) const {
    const auto index = static_cast<std::size_t>(channel - first_scanner_channel);
    return index < signals_.size() ? std::optional(signals_[index]) : std::nullopt;
  }

  /// Empty for what overloads every range, such as an open input in ohms.
  std::optional<double> presented(std::optional<Signal> signal, bool ohms) {
    if (signal && ohms == (signal == Signal::bath_temperature)) return apparatus_.terminals(*signal);
    if (!ohms) return 0.0;
    return signal == Signal::heater_voltage ? apparatus_.heater_ohms() : std::nullopt;
  }

  /// A 6½-digit converter: noise of 0.5 ppm of range and 0.3 µV at 10 line cycles, overload above 120 %.
  double convert(std::optional<Signal> signal, const MeterFunction& function) {
    const std::optional<double> value = presented(signal, function.ohms());
    if (!value) return overload_reading;
    const double range = meter_decade(function.range.value_or(std::abs(*value) / 1.2), function.ohms());
    if (std::abs(*value) > 1.2 * range) return overload_reading;
    const double noise = apparatus_.noise((5e-7 * range + 3e-7) * std::sqrt(10 / function.nplc));
    return quantised(*value + noise, 1e-6 * range);
  }

  std::string reading(std::optional<Signal> signal, const MeterFunction& function) {
    const double value = convert(signal, function);
    std::string number =
        model_.keithley && value == overload_reading ? "+9.9E37" : fmt::format("{:+.8E}", value);
    ++memory_.readings;
    if (!model_.keithley || memory_.bare) return number;
    number += !function.ohms() ? "VDC" : function.name == "res" ? "OHM" : "OHM4W";
    if (!model_.scanner) return number + ", 0INTCHAN";
    return fmt::format("{},{:+.3f}SECS,{:+}RDNG#", number, apparatus_.time(), memory_.readings);
  }

  Apparatus& apparatus_;
  const MeterModel& model_;
  std::vector<Signal> signals_;
  bool over_tcp_;
  Memory memory_;
  std::map<int, long> closures_;  // by channel; they outlast a power cycle
};

}  // namespace

const MeterModel& meter_model(std::string_view driver) {
  std::vector<std::string> names;
  for (const MeterModel& model : simulated_meters) {
    if (model.driver == driver) return model;
    names.emplace_back(model.driver);
  }
  throw InputError(
      fmt::format("--meter: unknown meter \"{}\"; choose from {}", printable(driver), join(names, ", ")));
}

std::unique_ptr<Device> make_meter(Apparatus& apparatus, const MeterModel& model, std::vector<Signal> signals,
                                   bool over_tcp) {
  return std::make_unique<MeterDevice>(apparatus, model, std::move(signals), over_tcp);
}

}  // namespace knudsen::sim

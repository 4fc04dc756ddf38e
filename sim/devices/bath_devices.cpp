// The water baths. They talk in °C.
#include <fmt/format.h>

#include <utility>

#include "base/text.hpp"
#include "sim/devices/device.hpp"

namespace knudsen::sim {
namespace {

bool within_bath_range(double celsius) { return celsius >= 0 && celsius <= 95; }

class JulaboDevice : public Device {
 public:
  explicit JulaboDevice(Apparatus& apparatus) : apparatus_(apparatus) {}

  std::string answer(std::string_view text) override {
    const std::string command = lowercase(trim(text));
    if (command == "version") return "JULABO SIMULATED VERSION 1.0\r\n";
    if (command == "status") return std::exchange(status_, running) + std::string("\r\n");
    if (command == "in_sp_00") return fmt::format("{:.2f}\r\n", apparatus_.bath_setpoint() - zero_celsius);
    if (command == "in_sp_06") return "0\r\n";  // it displays °C
    if (command == "in_pv_01" || command == "in_pv_02") return "---.--\r\n";
    if (command == "in_pv_00") {
      const auto temperature = apparatus_.bath_thermometer();
      return temperature ? fmt::format("{:.2f}\r\n", *temperature - zero_celsius) : "-01 LOW LEVEL ALARM\r\n";
    }
    const auto celsius = command.starts_with("out_sp_00 ") ? parse_number(command.substr(10)) : std::nullopt;
    if (celsius && within_bath_range(*celsius)) {
      apparatus_.set_bath(*celsius + zero_celsius);
    } else if (!command.empty()) {
      status_ = "-08 INVALID COMMAND";
    }
    return {};
  }

 private:
  static constexpr const char* running = "03 REMOTE START";

  Apparatus& apparatus_;
  const char* status_ = running;
};

class LaudaDevice : public Device {
 public:
  explicit LaudaDevice(Apparatus& apparatus) : apparatus_(apparatus) {}

  std::string answer(std::string_view text) override {
    return text.empty() ? "" : reply(replace_all(trim(text), " ", "_")) + "\r\n";
  }

 private:
  std::string reply(const std::string& command) {
    if (command == "TYPE") return "ECO SIMULATED";
    if (command == "VERSION_R") return "V1.00";
    if (command == "STATUS") return apparatus_.bath_thermometer() ? "000.00" : "-001.00";
    if (command == "IN_SP_00") return fmt::format("{:06.2f}", apparatus_.bath_setpoint() - zero_celsius);
    if (command == "IN_PV_00" || command == "IN_PV_10") {
      const auto temperature = apparatus_.bath_thermometer();
      const int decimals = command == "IN_PV_00" ? 2 : 3;
      return temperature ? fmt::format("{:0{}.{}f}", *temperature - zero_celsius, decimals + 4, decimals)
                         : "ERR_8";
    }
    if (!command.starts_with("OUT_SP_00_")) return "ERR_3";
    const auto celsius = parse_number(command.substr(10));
    if (!celsius) return "ERR_5";
    if (!within_bath_range(*celsius)) return "ERR_6";
    apparatus_.set_bath(*celsius + zero_celsius);
    return "OK";
  }

  Apparatus& apparatus_;
};

}  // namespace

std::unique_ptr<Device> make_julabo(Apparatus& apparatus) {
  return std::make_unique<JulaboDevice>(apparatus);
}
std::unique_ptr<Device> make_lauda(Apparatus& apparatus) { return std::make_unique<LaudaDevice>(apparatus); }

}  // namespace knudsen::sim

// A Prologix GPIB adapter, with the meters on its bus.
#include <map>
#include <utility>

#include "base/text.hpp"
#include "sim/devices/device.hpp"

namespace knudsen::sim {
namespace {

class PrologixDevice : public Device {
 public:
  explicit PrologixDevice(std::vector<std::unique_ptr<Device>> meters)
      : meters_(std::move(meters)), replies_(meters_.size()) {}

  void power_cycle() override {
    settings_ = left_by_another_program();
    replies_.assign(meters_.size(), "");
  }

  std::string answer(std::string_view line) override {
    if (line.starts_with("++")) return obey(split_words(line.substr(2)));
    const auto meter = addressed();
    if (!meter) return {};
    std::string data;
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (line[i] == '+') continue;  // lost, unless it follows an ESC
      if (line[i] == '\x1b' && i + 1 < line.size()) ++i;
      data += line[i];
    }
    replies_[*meter] = meters_[*meter]->answer(data);  // A reply that nobody fetched is gone.
    return settings_["auto"] == "1" ? talk() : "";
  }

 private:
  using Settings = std::map<std::string, std::string>;

  static Settings left_by_another_program() {
    return {{"mode", "1"}, {"addr", "5"},    {"auto", "1"},       {"eoi", "1"},
            {"eos", "0"},  {"savecfg", "1"}, {"eot_enable", "0"}, {"read_tmo_ms", "500"}};
  }

  std::string obey(const std::vector<std::string_view>& words) {
    const std::string name(words.empty() ? "" : words.front());
    if (name == "ver") return "Prologix GPIB Controller version SIMULATED\r\n";
    if (name == "read") return talk();
    if (const auto meter = addressed(); meter && name == "clr") replies_[*meter].clear();
    if (name == "clr" || name == "loc" || name == "ifc") return {};
    if (!settings_.contains(name)) return "Unrecognized command\r\n";
    if (words.size() == 1) return settings_[name] + "\r\n";
    settings_[name] = words[1];
    return {};
  }

  std::optional<std::size_t> addressed() {
    for (std::size_t meter = 0; meter < meters_.size() && settings_["mode"] == "1"; ++meter) {
      if (settings_["addr"] == std::to_string(first_gpib_address + meter)) return meter;
    }
    return std::nullopt;
  }

  std::string talk() {
    const auto meter = addressed();
    return meter ? std::exchange(replies_[*meter], {}) : "";
  }

  std::vector<std::unique_ptr<Device>> meters_;
  std::vector<std::string> replies_;  // that wait in each meter until it is made to talk
  Settings settings_ = left_by_another_program();
};

}  // namespace

std::unique_ptr<Device> make_prologix(std::vector<std::unique_ptr<Device>> meters) {
  return std::make_unique<PrologixDevice>(std::move(meters));
}

}  // namespace knudsen::sim

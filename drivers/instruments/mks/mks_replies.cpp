#include "drivers/instruments/mks/mks_replies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "drivers/instruments/decimal.hpp"
#include "drivers/options.hpp"

namespace knudsen {
namespace {

std::optional<std::string_view> mks946_payload(std::string_view frame, int address,
                                               std::string_view verdict) {
  if (frame.starts_with('@')) frame.remove_prefix(1);  // 937B firmware before 2012 leaves it out
  if (frame.size() < 6 || parse_digits(frame.substr(0, 3)) != address || frame.substr(3, 3) != verdict)
    return {};
  frame.remove_prefix(6);
  // Half a frame, run together with the next.
  if (frame.find('@') != std::string_view::npos || frame.find("ACK") != std::string_view::npos) return {};
  return trim(frame);
}

}  // namespace

std::optional<Pr4000Range> parse_pr4000_range(std::string_view line) {
  const auto fields = split(line, ',');
  if (fields.size() != 2) return {};
  const auto full_scale = parse_decimal(trim(fields[0]));
  const auto code = parse_digits(trim(fields[1]));
  if (!full_scale || full_scale->value <= 0 || !code) return {};
  return Pr4000Range{full_scale->value, *code};
}

std::optional<double> pr4000_pressure_unit(int code) {
  // µbar, mbar, bar, mTorr, Torr, kTorr, Pa, kPa
  constexpr std::array<double, 8> units = {0.1, 100, 1e5, torr / 1000, torr, 1000 * torr, 1, 1000};
  if (code < 0 || code > 7) return {};
  return units.at(static_cast<std::size_t>(code));
}

std::optional<std::string> explain_pr4000_error(std::string_view line) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> errors = {{
      {"#E001", "it reports a communication error; check baud rate and parity"},
      {"#E002", "the signal is outside its converter's range"},
      {"#E003", "the set-point is outside its range"},
      {"#E010", "it reports a syntax error; the one-channel PR4000B-S may use other commands"},
      {"#E020", "it could not carry out the command"},
      {"#W001", "the offset is above 250 mV; zero the head itself"},
  }};
  for (const auto& [code, meaning] : errors) {
    if (line == code) return std::string(meaning);
  }
  if (line.size() == 5 && line.starts_with("#E") && parse_digits(line.substr(2)))
    return "see its manual for this code";
  return {};
}

std::optional<std::string_view> parse_mks946_ack(std::string_view frame, int address) {
  return mks946_payload(frame, address, "ACK");
}

bool is_mks946_unknown_command(std::string_view frame, int address) {
  return mks946_payload(frame, address, "NAK") == "160";
}

std::optional<std::string> explain_mks946_nak(std::string_view frame, int address) {
  const auto code = mks946_payload(frame, address, "NAK");
  if (!code) return {};
  if (is_mks946_unknown_command(frame, address))
    return "it does not know the command; check the model, and which modules it has";
  if (*code == "166") return "it allows no change while its pressure loop runs";
  return fmt::format("see its manual for error {}", *code);
}

std::optional<double> mks946_pressure_unit(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, double>, 4> units = {
      {{"TORR", torr}, {"MBAR", 100}, {"PASCAL", 1}, {"MICRON", torr / 1000}}};
  for (const auto& [name, size] : units) {
    if (equal_ignoring_case(word, name)) return size;
  }
  return {};
}

std::optional<Reading> parse_mks946_reading(std::string_view payload) {
  if (const auto number = parse_decimal(payload)) {
    if (is_overload(number->value)) return Reading{.problem = "overload"};
    return Reading{.value = number->value};
  }
  if (payload.empty() || mks946_pressure_unit(payload)) return {};
  const bool is_word =
      std::all_of(payload.begin(), payload.end(), [](char c) { return is_ascii_letter(c) || c == '_'; });
  if (!is_word && !payload.starts_with("LO") && payload.find_first_of("<>") != 0) return {};
  return Reading{.problem = fmt::format("the readout shows {}", payload)};
}

}  // namespace knudsen

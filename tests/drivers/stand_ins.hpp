// One instrument of every kind as a table of literal replies, for the tests that visit all drivers.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "drivers/registry.hpp"

namespace knudsen::test {

struct StandIn {
  InstrumentSettings settings;
  std::string command_end;
  std::string reply_end;
  std::map<std::string, std::string> replies;  // without their ends; other commands get none
  std::string query;                           // the command whose reply holds the value
  std::string other_reply;                     // as well-formed, with another value
  double value = 0;                            // SI
  bool needs_enquiry = false;                  // it acknowledges a command, and replies to the ENQ after it

  [[nodiscard]] const std::string& reply() const { return replies.at(query); }
  /// With its end; empty if there is none.
  [[nodiscard]] std::string answer(const std::string& command) const;
};

const std::vector<StandIn>& stand_ins();
const StandIn& stand_in(std::string_view driver);

/// The flow of its first unit, or else its first input; NaN if there is no value.
double measure(Instrument& instrument);

}  // namespace knudsen::test

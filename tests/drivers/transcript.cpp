#include "tests/drivers/transcript.hpp"

#include <cmath>

#include "base/text.hpp"

namespace knudsen::test {
namespace {

std::vector<TraceEntry> script_entries(std::string_view script) {
  std::vector<TraceEntry> entries;
  int number = 0;
  for (const std::string_view padded : split(script, '\n')) {
    const std::string_view line = trim(padded);
    ++number;
    if (line.empty()) continue;
    const auto bytes = unescape_bytes(line.substr(std::min<std::size_t>(2, line.size())));
    REQUIRE(bytes);
    entries.push_back({static_cast<Trace::Mark>(line.front()), bytes.value_or(""), number});
  }
  return entries;
}

}  // namespace

Transcript::Transcript(InstrumentSettings settings, std::string_view script)
    : replay_(script_entries(script)) {
  if (settings.name.empty()) settings.name = "device";
  if (settings.port.empty()) settings.port = "/dev/scripted";
  instrument_ =
      make_instrument(settings, {.clock_rate = 1000,
                                 .on_event = [this](const WireEvent& event) { events_.push_back(event); },
                                 .open_port = [this] { return replay_.open(); }});
}

Transcript::~Transcript() {
  instrument_.reset();
  INFO(replay_.discrepancy());
  CHECK(replay_.discrepancy().empty());
}

std::string Transcript::logged(std::string_view kind) const {
  std::string text;
  for (const WireEvent& event : events_) {
    if (event.kind == kind) text += event.message + '\n';
  }
  return text;
}

InstrumentFault fault_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InstrumentFault& fault) {
    return fault;
  }
  throw std::logic_error("an InstrumentFault was expected");
}

double value_of(const Reading& reading) { return reading.value.value_or(NAN); }

}  // namespace knudsen::test

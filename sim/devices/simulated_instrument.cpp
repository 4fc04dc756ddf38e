#include "sim/devices/simulated_instrument.hpp"

#include <algorithm>

namespace knudsen::sim {
namespace {

constexpr double streaming_period = 0.05;
constexpr std::size_t input_buffer_size = 1024;
constexpr std::size_t most_late_replies = 1000;

}  // namespace

SimulatedInstrument::SimulatedInstrument(InstrumentPlan plan, std::unique_ptr<Link> link, std::uint64_t seed)
    : plan_(std::move(plan)), link_(std::move(link)), random_(seed), busy_until_(plan_.devices.size()) {}

void SimulatedInstrument::listen(const Apparatus& apparatus, double now) {
  const std::string bytes = link_->receive();
  if (bytes.empty()) return;
  if (!link_->intelligible()) return send("??");

  heard_ += bytes;
  while (const auto command = take_command()) {
    if (command->empty()) continue;
    for (std::size_t device = 0; device < plan_.devices.size(); ++device)
      ask(device, *command, apparatus, now);
  }
  if (heard_.size() > input_buffer_size) heard_.clear();
}

std::optional<std::string> SimulatedInstrument::take_command() {
  if (heard_.empty()) return std::nullopt;
  std::size_t length = 1;
  std::size_t terminator = 0;
  if (plan_.framing != Framing::letter && (plan_.framing != Framing::enquiry || heard_.front() != '\x05')) {
    length = plan_.framing == Framing::mks
                 ? heard_.find(";FF")
                 : heard_.find_first_of(plan_.framing == Framing::cr ? "\r" : "\r\n");
    terminator = plan_.framing == Framing::mks ? 3 : 1;
  }
  if (length == std::string::npos) return std::nullopt;
  std::string command = heard_.substr(0, length);
  heard_.erase(0, length + terminator);
  return command;
}

void SimulatedInstrument::ask(std::size_t device, std::string_view command, const Apparatus& apparatus,
                              double now) {
  const auto drawn_fault = [&](Fault::Kind kind) -> const Fault* {
    const Fault* fault = apparatus.fault(kind, plan_.name);
    if (fault == nullptr) fault = apparatus.fault(kind, plan_.devices[device]->gas());
    return fault != nullptr && random_.uniform() < fault->share ? fault : nullptr;
  };
  if (drawn_fault(Fault::Kind::silence) != nullptr) return;
  std::string reply = plan_.devices[device]->answer(command);
  if (reply.empty()) return;
  if (drawn_fault(Fault::Kind::garbage) != nullptr) reply = garbled(std::move(reply), command);

  double& due = busy_until_[device];
  if (const Fault* late = drawn_fault(Fault::Kind::late)) due = std::max(due, now + late->size);
  if (due <= now) return send(std::move(reply));
  if (late_replies_.size() < most_late_replies) late_replies_.emplace(due, std::move(reply));
}

// Without a checksum no driver can see one digit turn into another, so that is not among these.
std::string SimulatedInstrument::garbled(std::string reply, std::string_view command) {
  const std::size_t body =
      plan_.framing == Framing::mks ? reply.size() - 3 : reply.find_last_not_of("\r\n") + 1;
  const std::string terminator = reply.substr(body);
  switch (random_.below(7)) {
    case 0:  // stray bytes between frames
      return std::string("\0\xfe\x1b", 3) + reply;
    case 1:  // one inside the frame
      return reply.insert(body / 2, 1, '\x81');
    case 2:  // the first half alone
      return reply.substr(0, body / 2);
    case 3:  // the second half alone
      return reply.substr(body / 2);
    case 4:  // an echo
      return std::string(command) + terminator + reply;
    case 5:  // an extra line
      return "~#noise" + terminator + reply;
    default:  // the frame twice
      return reply + reply;
  }
}

void SimulatedInstrument::send(std::string bytes) {
  if (!link_->intelligible()) {
    // At the wrong baud rate, characters arrive as framing errors.
    for (char& byte : bytes) byte = static_cast<char>(0x80 | random_.below(128));
  }
  link_->send(bytes);
}

void SimulatedInstrument::do_due_work(const Apparatus& apparatus, double now) {
  const bool plugged = apparatus.fault(Fault::Kind::unplug, plan_.name) == nullptr;
  if (plugged != plugged_) {
    plugged_ = plugged;
    link_->plug(plugged);
    heard_.clear();
    late_replies_.clear();
    for (const auto& device : plan_.devices) device->power_cycle();
  }
  const bool deafened = apparatus.fault(Fault::Kind::deaf, plan_.name) != nullptr;
  if (deafened && !was_deafened_) link_->go_deaf();
  was_deafened_ = deafened;
  while (!late_replies_.empty() && late_replies_.begin()->first <= now) {
    send(std::move(late_replies_.extract(late_replies_.begin()).mapped()));
  }
  if (now < next_frame_) return;
  next_frame_ = now + streaming_period;
  for (std::size_t device = 0; plugged_ && device < plan_.devices.size(); ++device) {
    if (plan_.devices[device]->streaming()) ask(device, "", apparatus, now);
  }
}

double SimulatedInstrument::next_due() const {
  const double due =
      late_replies_.empty() ? std::numeric_limits<double>::infinity() : late_replies_.begin()->first;
  const bool streaming = std::any_of(plan_.devices.begin(), plan_.devices.end(),
                                     [](const auto& device) { return device->streaming(); });
  return streaming ? std::min(due, next_frame_) : due;
}

}  // namespace knudsen::sim

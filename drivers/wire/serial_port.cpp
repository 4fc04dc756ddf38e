#include <fcntl.h>
#include <fmt/format.h>
#include <libserial/SerialPort.h>
#include <linux/major.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>

#include "drivers/wire/descriptor_port.hpp"

namespace knudsen {
namespace {

std::optional<LibSerial::BaudRate> libserial_baud(int baud) {
  using enum LibSerial::BaudRate;
  constexpr std::array<std::pair<int, LibSerial::BaudRate>, 11> rates = {{{300, BAUD_300},
                                                                          {600, BAUD_600},
                                                                          {1200, BAUD_1200},
                                                                          {2400, BAUD_2400},
                                                                          {4800, BAUD_4800},
                                                                          {9600, BAUD_9600},
                                                                          {19200, BAUD_19200},
                                                                          {38400, BAUD_38400},
                                                                          {57600, BAUD_57600},
                                                                          {115200, BAUD_115200},
                                                                          {230400, BAUD_230400}}};
  for (const auto& [number, rate] : rates) {
    if (number == baud) return rate;
  }
  return {};
}

[[noreturn]] void refuse_serial_port(int error_number) {
  const std::string reason = system_reason(error_number);
  switch (error_number) {
    case EACCES:
    case EPERM:
      throw PortError(reason, "join the port's group (sudo usermod -aG dialout $USER) and log in again");
    case EBUSY:
      throw PortInUse(reason, "the port is in use by another program; `fuser -v` on it names the program");
    case ENOENT:
    case ENODEV:
    case ENXIO:
    case EIO:
      throw PortError(reason, "check that the adapter is plugged in; `ls /dev/serial/by-id` lists the ports");
    default:
      throw PortError(reason, "this is not a serial port; `ls /dev/serial/by-id` lists the ports");
  }
}

/// Root may open a port despite TIOCEXCL, so ask. On a pseudo-terminal the flag outlasts a killed holder
/// and proves nothing.
bool marked_exclusive(int descriptor) {
  struct stat status {};
  int exclusive = 0;
  if (fstat(descriptor, &status) != 0 || ioctl(descriptor, TIOCGEXCL, &exclusive) != 0) return false;
  return exclusive != 0 && major(status.st_rdev) != UNIX98_PTY_SLAVE_MAJOR;
}

/// Comes before libserial, which hides the reason for a failure, and as root would reset a port in use.
Descriptor claim_serial_port(const std::string& path) {
  Descriptor port(open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (port.get() < 0 || isatty(port.get()) == 0) refuse_serial_port(errno);
  if (flock(port.get(), LOCK_EX | LOCK_NB) != 0 || marked_exclusive(port.get())) refuse_serial_port(EBUSY);
  return port;
}

/// libserial 1.0.0 restores the old settings in Close(), throws if it cannot (as after an unplug), and then
/// aborts in its destructor. Handing it a spare pseudo-terminal to close avoids all three.
struct LibSerialDisposal {
  void operator()(LibSerial::SerialPort* library) const {
    if (library->IsOpen()) {
      const int descriptor = library->GetFileDescriptor();
      const Descriptor spare(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
      if (dup3(spare.get(), descriptor, O_CLOEXEC) < 0 || !closes(*library)) {
        close(descriptor);
        return;  // A few leaked bytes, in place of an abort.
      }
    }
    delete library;
  }

  static bool closes(LibSerial::SerialPort& library) {
    try {
      library.Close();
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }
};

/// The settings belong to the device, so they stay after libserial has let go of it.
void configure_with_libserial(const std::string& path, const SerialSettings& serial) {
  using Parity = SerialSettings::Parity;
  using Handshake = SerialSettings::Handshake;
  const std::unique_ptr<LibSerial::SerialPort, LibSerialDisposal> library(new LibSerial::SerialPort);
  library->Open(path);  // raw, 8N1, no handshake
  library->SetBaudRate(libserial_baud(serial.baud).value_or(LibSerial::BaudRate::BAUD_INVALID));
  if (serial.data_bits == 7) library->SetCharacterSize(LibSerial::CharacterSize::CHAR_SIZE_7);
  if (serial.parity == Parity::even) library->SetParity(LibSerial::Parity::PARITY_EVEN);
  if (serial.parity == Parity::odd) library->SetParity(LibSerial::Parity::PARITY_ODD);
  if (serial.stop_bits == 2) library->SetStopBits(LibSerial::StopBits::STOP_BITS_2);
  if (serial.handshake == Handshake::rts_cts) {
    library->SetFlowControl(LibSerial::FlowControl::FLOW_CONTROL_HARDWARE);
  }
  if (serial.handshake == Handshake::xon_xoff) {
    library->SetFlowControl(LibSerial::FlowControl::FLOW_CONTROL_SOFTWARE);
  }
}

/// libserial has the kernel drop a damaged byte, which would turn 10.5 into 1.5. Read as NUL, it voids the
/// frame.
void reveal_damaged_bytes(int descriptor) {
  termios settings{};
  if (tcgetattr(descriptor, &settings) != 0) refuse_serial_port(errno);
  settings.c_iflag = (settings.c_iflag | INPCK) & ~static_cast<tcflag_t>(IGNPAR | PARMRK | IGNBRK | ISTRIP);
  if (tcsetattr(descriptor, TCSANOW, &settings) != 0) refuse_serial_port(errno);
}

}  // namespace

std::string describe(const SerialSettings& serial) {
  constexpr std::array<std::string_view, 3> handshakes = {"", " RTS/CTS", " XON/XOFF"};
  return fmt::format("{} {}{}{}{}", serial.baud, serial.data_bits, "NEO"[static_cast<int>(serial.parity)],
                     serial.stop_bits, handshakes.at(static_cast<std::size_t>(serial.handshake)));
}

bool is_standard_baud(int baud) { return libserial_baud(baud).has_value(); }

std::unique_ptr<Port> open_serial_port(const std::string& path, const SerialSettings& serial) {
  auto port = make_descriptor_port(claim_serial_port(path));
  try {
    configure_with_libserial(path, serial);
  } catch (const std::exception& error) {
    throw PortError(error.what(), "the adapter does not take these line settings, or was unplugged");
  }
  reveal_damaged_bytes(port->descriptor());
  ioctl(port->descriptor(), TIOCEXCL);
  return port;
}

}  // namespace knudsen

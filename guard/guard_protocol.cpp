#include "guard/guard_protocol.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "base/text.hpp"

namespace knudsen {
namespace {

/// A message with room for one descriptor.
struct GuardEnvelope {
  explicit GuardEnvelope(GuardMessage& message) : data{&message, sizeof message} {}

  iovec data;
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control{};
  msghdr header{
      .msg_iov = &data, .msg_iovlen = 1, .msg_control = control.data(), .msg_controllen = control.size()};
};

}  // namespace

// Paths need not be UTF-8, as JSON's text must, so NULs divide the parts.
std::string encode_orders(const GuardOrders& orders) {
  return join(
      {std::to_string(orders.process), orders.store, orders.notify_program, orders.rig_file, orders.rig_text},
      std::string_view("\0", 1));
}

GuardOrders decode_orders(std::string_view text) {
  const auto parts = split(text, '\0');
  const auto part = [&](std::size_t index) { return std::string(parts.at(index)); };
  return {.rig_file = part(3),
          .rig_text = part(4),
          .store = part(1),
          .notify_program = part(2),
          .process = std::stoi(part(0))};
}

void send_guard_message(int socket, GuardMessage message, int descriptor) {
  GuardEnvelope envelope(message);
  if (descriptor < 0) {
    envelope.header.msg_controllen = 0;
  } else {
    cmsghdr* rights = CMSG_FIRSTHDR(&envelope.header);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    rights->cmsg_len = CMSG_LEN(sizeof descriptor);
    std::memcpy(CMSG_DATA(rights), &descriptor, sizeof descriptor);
  }
  TEMP_FAILURE_RETRY(sendmsg(socket, &envelope.header, MSG_NOSIGNAL | MSG_DONTWAIT));
}

GuardDelivery receive_guard_message(int socket, double wait) {
  pollfd readable{socket, POLLIN, 0};
  if (poll(&readable, 1, static_cast<int>(1e3 * wait)) <= 0) return {};
  GuardMessage message;
  GuardEnvelope envelope(message);
  const ssize_t count = recvmsg(socket, &envelope.header, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  // A peer that dies with receipts unread causes one error, ahead of the messages that still wait here.
  if (count <= 0) return {.closed = count == 0};
  int descriptor = -1;
  if (cmsghdr* rights = CMSG_FIRSTHDR(&envelope.header))
    std::memcpy(&descriptor, CMSG_DATA(rights), sizeof descriptor);
  return {message, Descriptor(descriptor)};
}

}  // namespace knudsen

#pragma once

#include "reply.h"

namespace espalier::modules::console {

/// All the output that a terminal may have waiting. Nothing more is made until it has gone, so a slow or stalled
/// terminal costs no memory. What does not fit is dropped.
class Outbox final : public Writer {
 public:
  /// Holds the longest refusal, or the prompt and the line drawn anew.
  static constexpr size_t kCapacity = 320;

  bool empty() const { return size_ == 0; }
  size_t room() const { return kCapacity - size_; }
  std::string_view unsent() const { return {bytes_ + sent_, static_cast<size_t>(size_ - sent_)}; }
  void noteSent(size_t count);

  /// A byte as it is. As a Writer, it ends lines with CR LF and never gives the byte that starts a telnet command.
  void putRaw(uint8_t byte);
  /// Ends a line that was left open or cut.
  void endLine();
  /// Takes as much of the reply as fits, from where the last call ended.
  void fill(Reply& reply);

 private:
  class Page;

  void accept(char c) override;

  char bytes_[kCapacity] = {};
  uint16_t size_ = 0;
  uint16_t sent_ = 0;
  // How much of the reply's present part has been taken: whole lines, and the start of one that is too long.
  uint32_t linesTaken_ = 0;
  uint32_t bytesTaken_ = 0;
  uint32_t checksum_ = 0;  // of those bytes
};

}  // namespace espalier::modules::console

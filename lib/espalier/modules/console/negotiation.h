#pragma once

#include "outbox.h"

namespace espalier::modules::console::telnet {

/// Takes telnet's commands (RFC 854) out of the input, and answers them. The device offers to echo and to send no
/// go-aheads, which together make a client send each key at once, and asks for the window's size. It refuses every
/// other option, and never answers an answer, so no loop can arise (RFC 1143).
class Negotiation {
 public:
  static constexpr int kNoKey = -1;

  void begin(Outbox& out);
  /// Returns the key that the byte stands for, if any.
  int take(uint8_t byte, Outbox& out);

  bool mayEcho() const { return options_[0] != State::Off; }
  /// In columns; 0 while it is not known.
  uint16_t width() const { return width_; }

 private:
  enum class State : uint8_t { Off, Asked, On };
  enum class Expects : uint8_t { Data, Command, Option, Parameter, ParameterCommand };

  int obey(uint8_t command, Outbox& out);
  void settle(uint8_t option, Outbox& out);
  void noteParameter(uint8_t byte);

  State options_[3] = {};  // echo, no go-aheads, window size
  Expects expects_ = Expects::Data;
  uint8_t verb_ = 0;
  uint8_t parameters_ = 0;  // of a subnegotiation so far, with its option
  uint8_t widthHigh_ = 0;
  bool isWindowSize_ = false;
  uint16_t width_ = 0;
};

}  // namespace espalier::modules::console::telnet

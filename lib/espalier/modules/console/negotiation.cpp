#include "negotiation.h"

namespace espalier::modules::console::telnet {
namespace {

enum Command : uint8_t {
  kBreak = 243,
  kInterrupt = 244,
  kAreYouThere = 246,
  kEraseCharacter = 247,
  kEraseLine = 248,
  kBeginParameters = 250,
  kWill = 251,
  kWont = 252,
  kDo = 253,
  kDont = 254,
  kIac = 255,
};
enum Option : uint8_t { kEcho = 1, kNoGoAheads = 3, kWindowSize = 31 };

void say(Outbox& out, uint8_t verb, uint8_t option) {
  out.putRaw(kIac);
  out.putRaw(verb);
  out.putRaw(option);
}

}  // namespace

void Negotiation::begin(Outbox& out) {
  *this = {};
  for (State& option : options_) option = State::Asked;
  say(out, kWill, kEcho);
  say(out, kWill, kNoGoAheads);
  say(out, kDo, kWindowSize);
}

int Negotiation::take(uint8_t byte, Outbox& out) {
  const Expects expected = expects_;
  expects_ = Expects::Data;
  if (expected == Expects::Data && byte != kIac) return byte;
  if (expected == Expects::Data) {
    expects_ = Expects::Command;
  } else if (expected == Expects::Option) {
    settle(byte, out);
  } else if (expected == Expects::Parameter && byte == kIac) {
    expects_ = Expects::ParameterCommand;
  } else if (expected == Expects::Parameter || (expected == Expects::ParameterCommand && byte == kIac)) {
    noteParameter(byte);
    expects_ = Expects::Parameter;
  } else {
    return obey(byte, out);
  }
  return kNoKey;
}

int Negotiation::obey(uint8_t command, Outbox& out) {
  if (command == kIac) return kIac;
  if (command == kBreak || command == kInterrupt) return '\x03';
  if (command == kEraseCharacter) return '\b';
  if (command == kEraseLine) return '\x15';
  if (command == kAreYouThere) out.put('\a');
  if (command >= kBeginParameters) expects_ = command == kBeginParameters ? Expects::Parameter : Expects::Option;
  verb_ = command;
  parameters_ = 0;
  return kNoKey;
}

void Negotiation::settle(uint8_t option, Outbox& out) {
  const bool isOurs = verb_ >= kDo;
  const bool isWanted = verb_ == kDo || verb_ == kWill;
  const int index = !isOurs ? (option == kWindowSize ? 2 : -1) : option == kEcho ? 0 : option == kNoGoAheads ? 1 : -1;
  const State was = index < 0 ? State::Off : options_[index];
  const bool isOn = isWanted && index >= 0;
  if (index >= 0) options_[index] = isOn ? State::On : State::Off;
  if (was == (isWanted ? State::Off : State::On))
    say(out, isOurs ? (isOn ? kWill : kWont) : isOn ? kDo : kDont, option);
}

void Negotiation::noteParameter(uint8_t byte) {
  if (parameters_ == 0) isWindowSize_ = byte == kWindowSize;
  if (parameters_ == 1) widthHigh_ = byte;
  if (parameters_ == 2 && isWindowSize_) width_ = static_cast<uint16_t>(widthHigh_ << 8 | byte);
  if (parameters_ < 3) parameters_++;
}

}  // namespace espalier::modules::console::telnet

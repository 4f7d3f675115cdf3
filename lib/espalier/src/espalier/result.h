#pragma once

#include "text/text.h"

namespace espalier {

/// How a set-up, a check, a command or a change went. `Result()` is success; a failure carries a copy of its message.
class [[nodiscard]] Result {
 public:
  static constexpr size_t kMaxMessage = 127;

  Result() { message_[0] = 0; }
  /// A failure with any HTTP status from 400 up.
  Result(int status, Text message) : status_(static_cast<uint16_t>(status)) {
    message.copyTo(message_, sizeof message_);
  }

  static Result ok() { return {}; }
  /// A value is wrong: 400.
  static Result invalid(Text message) { return {400, message}; }
  /// The request does not go with other settings, or with what the device is doing: 409.
  static Result conflict(Text message) { return {409, message}; }
  /// The device could not do it: 500.
  static Result failed(Text message) { return {500, message}; }

  /// Too many tries: 429, with `Retry-After`.
  static Result wait(uint16_t seconds, Text message) {
    Result result(429, message);
    result.retryAfter_ = seconds;
    return result;
  }
  /// From a command that has handed its work to `loop()`: it is called again, with the same arguments, until it
  /// returns something else or half a minute has passed. Other writers wait meanwhile.
  static Result later() { return {kLater, {}}; }

  /// Names the setting or argument at fault: `Result::conflict("must be above the minimum").at(next.maximum)`.
  template <typename T>
  Result at(const T& field) const {
    Result copy = *this;
    copy.field_ = &field;
    copy.fieldSize_ = sizeof field;
    return copy;
  }

  explicit operator bool() const { return status_ < 400; }
  int status() const { return status_; }
  const char* message() const { return message_; }

 private:
  friend struct ResultAccess;

  static constexpr int kLater = 999;

  const void* field_ = nullptr;
  uint16_t retryAfter_ = 0;
  uint16_t fieldSize_ = 0;
  uint16_t status_ = 200;
  char message_[kMaxMessage + 1];
};

namespace core {
/// How long a handler or a command may go on answering later.
constexpr uint32_t kLongestWaitMs = 30000;
}  // namespace core

/// For the core.

struct ResultAccess {
  static const void* field(const Result& result) { return result.field_; }
  static bool isLater(int status) { return status == Result::kLater; }
  static uint16_t retryAfter(const Result& result) { return result.retryAfter_; }
  static size_t fieldSize(const Result& result) { return result.fieldSize_; }
};

}  // namespace espalier

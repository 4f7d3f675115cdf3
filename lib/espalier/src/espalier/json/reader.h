#pragma once

#include "../text/text.h"
#include "event.h"
#include "number_reader.h"

namespace espalier::core {

/// Turns one JSON document, given a byte at a time, into events. It accepts what `JSON.parse` accepts, after an
/// optional byte-order mark, except for NUL and lone surrogates in strings and for nesting past kMaxDepth.
class JsonReader {
 public:
  static constexpr uint8_t kMaxDepth = 16;
  /// A longer key is cut. No field has so long a name, so it stays an unknown key.
  static constexpr size_t kMaxKey = 48;

  /// Both return false from the first fault on, or once the sink has refused an event.
  bool push(char c, EventSink& sink);
  bool finish(EventSink& sink);

  /// What was wrong, in flash. Null when the JSON was fine as far as it was read.
  const char* fault() const { return fault_; }
  uint32_t position() const { return position_; }

 private:
  enum class State : uint8_t {
    Start,
    Value,
    ValueOrEnd,
    Key,
    KeyOrEnd,
    Colon,
    AfterValue,
    Literal,
    Number,
    String,
    Sequence,
    Escape,
    Hex,
    Failed,
  };

  bool step(char c, EventSink& sink);
  bool structure(char c, EventSink& sink);
  bool beginValue(char c, EventSink& sink);
  bool literal(char c, EventSink& sink);
  bool endNumber(EventSink& sink);
  bool string(char c, EventSink& sink);
  bool escape(char c, EventSink& sink);
  bool character(uint32_t value, EventSink& sink);
  bool fail(const char* fault);
  bool unexpected();
  bool inObject() const { return objects_ & 1; }

  NumberReader number_;
  const char* fault_ = nullptr;
  const char* literal_ = nullptr;
  uint32_t position_ = 0;
  uint16_t objects_ = 0;  // a bit for each open level, innermost lowest
  uint16_t unit_ = 0;
  uint16_t highSurrogate_ = 0;
  char key_[kMaxKey];
  char bytes_[4];
  uint8_t keySize_ = 0;
  uint8_t pending_ = 0;  // bytes of a UTF-8 sequence, or digits of an escape, so far
  uint8_t depth_ = 0;
  bool inKey_ = false;
  Token literalToken_ = Token::Null;
  State state_ = State::Start;
};

}  // namespace espalier::core

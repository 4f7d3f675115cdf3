#pragma once

#include <stdint.h>

#include <string_view>

namespace espalier::core {

/// A string arrives as BeginString, any number of Pieces of whole characters, and EndString.
enum class Token : uint8_t {
  BeginObject,
  EndObject,
  BeginArray,
  EndArray,
  Key,
  BeginString,
  Piece,
  EndString,
  Number,
  True,
  False,
  Null,
};

struct Event {
  Token token;
  std::string_view text = {};  // of a Key or a Piece
  double number = 0;
};

/// How a token changes the nesting: 1 when it opens an object, array or string, and -1 when it closes one.
constexpr int nestingOf(Token token) {
  if (token == Token::BeginObject || token == Token::BeginArray || token == Token::BeginString) return 1;
  return token == Token::EndObject || token == Token::EndArray || token == Token::EndString ? -1 : 0;
}

class EventSink {
 public:
  /// Returns false to stop the reader.
  virtual bool accept(const Event& event) = 0;

 protected:
  ~EventSink() = default;
};

}  // namespace espalier::core

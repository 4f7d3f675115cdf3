#include "reader.h"

#include "../text/utf8.h"

namespace espalier::core {

bool JsonReader::fail(const char* fault) {
  fault_ = fault;
  return false;
}

bool JsonReader::unexpected() { return fail(ESPALIER_TEXT("unexpected character")); }

bool JsonReader::push(char c, EventSink& sink) {
  if (state_ == State::Failed) return false;
  if (!step(c, sink)) {
    state_ = State::Failed;
    return false;
  }
  position_++;
  return true;
}

bool JsonReader::finish(EventSink& sink) {
  if (state_ == State::Failed || (state_ == State::Number && depth_ == 0 && !endNumber(sink))) return false;
  return (state_ == State::AfterValue && depth_ == 0) || fail(ESPALIER_TEXT("it ends too early"));
}

bool JsonReader::step(char c, EventSink& sink) {
  if (position_ < 2 && (c == 0 || static_cast<uint8_t>(c) >= 0xFE)) return fail(ESPALIER_TEXT("send it as UTF-8"));
  if (state_ == State::Start) {
    if (position_ < 3 && c == flash::byte(ESPALIER_TEXT("\xEF\xBB\xBF") + position_)) return true;
    if (position_ % 3) return unexpected();
    state_ = State::Value;
  }
  if (state_ == State::Number) {
    if (number_.push(c)) return true;
    if (!endNumber(sink)) return false;
  }
  if (state_ == State::Literal) return literal(c, sink);
  if (state_ == State::String || state_ == State::Sequence) return string(c, sink);
  if (state_ == State::Escape || state_ == State::Hex) return escape(c, sink);
  return isBlank(c) || structure(c, sink);
}

bool JsonReader::structure(char c, EventSink& sink) {
  const bool mayClose = state_ == State::AfterValue || state_ == State::ValueOrEnd || state_ == State::KeyOrEnd;
  if (mayClose && depth_ && c == (inObject() ? '}' : ']')) {
    objects_ >>= 1;
    depth_--;
    state_ = State::AfterValue;
    return sink.accept({c == '}' ? Token::EndObject : Token::EndArray});
  }
  if (state_ == State::Value || state_ == State::ValueOrEnd) return beginValue(c, sink);
  if (state_ == State::AfterValue && depth_ && c == ',') {
    state_ = inObject() ? State::Key : State::Value;
  } else if (state_ == State::Colon && c == ':') {
    state_ = State::Value;
  } else if ((state_ == State::Key || state_ == State::KeyOrEnd) && c == '"') {
    inKey_ = true;
    keySize_ = 0;
    state_ = State::String;
  } else {
    return unexpected();
  }
  return true;
}

bool JsonReader::beginValue(char c, EventSink& sink) {
  if (c == '{' || c == '[') {
    if (depth_++ == kMaxDepth) return fail(ESPALIER_TEXT("nested deeper than 16 levels"));
    objects_ = static_cast<uint16_t>(objects_ << 1 | (c == '{'));
    state_ = c == '{' ? State::KeyOrEnd : State::ValueOrEnd;
    return sink.accept({c == '{' ? Token::BeginObject : Token::BeginArray});
  }
  if (c == '"') {
    inKey_ = false;
    state_ = State::String;
    return sink.accept({Token::BeginString});
  }
  if (c == 't' || c == 'f' || c == 'n') {
    literal_ = c == 't' ? ESPALIER_TEXT("rue") : c == 'f' ? ESPALIER_TEXT("alse") : ESPALIER_TEXT("ull");
    literalToken_ = c == 't' ? Token::True : c == 'f' ? Token::False : Token::Null;
    state_ = State::Literal;
    return true;
  }
  number_ = {};
  state_ = State::Number;
  return number_.push(c) || unexpected();
}

bool JsonReader::literal(char c, EventSink& sink) {
  if (c != flash::byte(literal_++)) return unexpected();
  if (flash::byte(literal_)) return true;
  state_ = State::AfterValue;
  return sink.accept({literalToken_});
}

bool JsonReader::endNumber(EventSink& sink) {
  Event event{Token::Number};
  if (!number_.finish(event.number)) return fail(ESPALIER_TEXT("incomplete number"));
  state_ = State::AfterValue;
  return sink.accept(event);
}

bool JsonReader::string(char c, EventSink& sink) {
  if (state_ == State::String) {
    pending_ = 0;
    if (c == '\\') {
      state_ = State::Escape;
      return true;
    }
    if (c == '"' && !highSurrogate_) {
      state_ = inKey_ ? State::Colon : State::AfterValue;
      return inKey_ ? sink.accept({Token::Key, {key_, keySize_}}) : sink.accept({Token::EndString});
    }
    if (static_cast<uint8_t>(c) < 0x20) return fail(ESPALIER_TEXT("a control character needs an escape"));
  }
  bytes_[pending_++] = c;
  state_ = State::Sequence;
  if (pending_ < sequenceSize(static_cast<uint8_t>(bytes_[0]))) return true;
  size_t start = 0;
  const uint32_t value = decodeUtf8({bytes_, pending_}, start);
  return value == kMalformed ? fail(ESPALIER_TEXT("send it as UTF-8")) : character(value, sink);
}

bool JsonReader::escape(char c, EventSink& sink) {
  if (state_ == State::Hex) {
    const int digit = hexValue(c);
    if (digit < 0) return unexpected();
    unit_ = static_cast<uint16_t>(unit_ << 4 | digit);
    return ++pending_ < 4 || character(unit_, sink);
  }
  if (c == 'u') {
    state_ = State::Hex;
    return true;
  }
  for (const char* pair = ESPALIER_TEXT("\"\"\\\\//b\bf\fn\nr\rt\t"); flash::byte(pair); pair += 2) {
    if (flash::byte(pair) == c) return character(static_cast<uint8_t>(flash::byte(pair + 1)), sink);
  }
  return unexpected();
}

bool JsonReader::character(uint32_t value, EventSink& sink) {
  state_ = State::String;
  const bool low = value >= 0xDC00 && value <= 0xDFFF;
  if (low != (highSurrogate_ != 0)) return fail(ESPALIER_TEXT("a lone surrogate is not allowed"));
  if (value == 0) return fail(ESPALIER_TEXT("NUL is not allowed"));
  if (value >= 0xD800 && value <= 0xDBFF) {
    highSurrogate_ = static_cast<uint16_t>(value);
    return true;
  }
  if (low) value = 0x10000 + ((highSurrogate_ - 0xD800U) << 10) + (value - 0xDC00);
  highSurrogate_ = 0;
  const size_t size = encodeUtf8(value, bytes_);
  if (!inKey_) return sink.accept({Token::Piece, {bytes_, size}});
  for (size_t i = 0; i < size && keySize_ < kMaxKey; i++) key_[keySize_++] = bytes_[i];
  return true;
}

}  // namespace espalier::core

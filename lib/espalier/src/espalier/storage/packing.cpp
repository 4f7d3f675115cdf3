#include "packing.h"

#include "../schema/in_use.h"
#include "../schema/schema.h"

namespace espalier::core::packing {
namespace {

constexpr uint32_t kMaxInteger = 0xFFFF;
/// Each has half a byte. The last fills up.
const char kDecimalDigits[] ESPALIER_FLASH = "0123456789.-e+  ";

bool isIn(int code, int first, int count) { return code >= first && code < first + count; }

int digitOf(char c) {
  int digit = 0;
  while (digit < 15 && flash::byte(kDecimalDigits + digit) != c) digit++;
  return digit;
}

bool isHex(std::string_view text) {
  for (const char c : text) {
    if (hexValue(c) < 0 || c != lowerCase(c)) return false;
  }
  return text.size() == kMaxShortText;
}

/// The bytes that follow a code, where it tells them.
int sizeAfter(int code) {
  if (isIn(code, kShortText, kMaxShortText + 1)) return code - kShortText;
  if (isIn(code, kDecimal, 16)) return code - kDecimal;
  return code == kHexText ? 16 : code == kWideNumber ? 2 : isIn(code, kSmallNumber, 16);
}

int nestingOf(int code) { return code == kArray || code == kObject ? 1 : code == kClose ? -1 : 0; }

void putInteger(Writer& out, uint32_t number) {
  if (number >= 0x1000) return putNumber(out, kWideNumber | number << 8, 3);
  if (number >= kShortText) putNumber(out, kSmallNumber + (number >> 8), 1);
  putNumber(out, number, 1);
}

/// Returns -1 for the code of something else.
int readInteger(SlotReader& in, int code) {
  if (code == kWideNumber) return static_cast<int>(in.nextNumber(2));
  if (isIn(code, kSmallNumber, 16)) return (code - kSmallNumber) << 8 | static_cast<int>(in.nextNumber(1));
  return code < kShortText ? code : -1;
}

/// Writes the inside of a JSON string, and keeps its start.
class TextWriter final : public Writer {
 public:
  explicit TextWriter(Writer& out) : out_(out) {}
  std::string_view start() const { return start_.view(); }

 private:
  void accept(char c) override {
    start_.put(c);
    const bool needsEscape = static_cast<uint8_t>(c) < ' ' || c == '"' || c == '\\';
    needsEscape ? out_.put('\\').put('u').hex(static_cast<uint8_t>(c), 4) : out_.put(c);
  }

  Writer& out_;
  char text_[kMaxShortText + 2];
  BufferWriter start_{text_};
};

void unpackText(SlotReader& in, int code, Writer& out, KeyMemory* keys) {
  TextWriter text(out.put('"'));
  if (code == kLongText) in.readUntil(0, &text);
  if (code >= kWord) words::write(text, code - kWord);
  for (int size = sizeAfter(code); size--;) {
    const uint32_t byte = in.nextNumber(1);
    code == kHexText ? text.hex(byte, 2) : text.put(static_cast<char>(byte));
  }
  out.put('"');
  if (keys) keys->note(text.start());
}

void unpackScalar(SlotReader& in, int code, Writer& out, KeyMemory* keys) {
  if (isIn(code, kShortText, kTrue - kShortText) || isIn(code, kWord, words::kMaxWords))
    return unpackText(in, code, out, keys);
  if (code == kTrue || code == kFalse) out.boolean(code == kTrue);
  if (code == kNull) out.text(ESPALIER_TEXT("null"));
  if (const int number = readInteger(in, code); number >= 0) out.integer(number);
  for (int size = code >= kDecimal ? sizeAfter(code) : 0; size--;) {
    const uint32_t pair = in.nextNumber(1);
    out.put(flash::byte(kDecimalDigits + pair / 16)).put(flash::byte(kDecimalDigits + pair % 16));
  }
}

}  // namespace

void KeyMemory::note(std::string_view key) {
  if (key.empty() || key.size() > kMaxShortText || at_ + key.size() + 2 > sizeof keys_) return;
  if (key != expected()) {
    memcpy(keys_ + at_, key.data(), key.size());
    memset(keys_ + at_ + key.size(), 0, 2);
  }
  at_ = static_cast<uint8_t>(at_ + key.size() + 1);
}

void putPath(Writer& out, std::string_view path) {
  if (!kUsesCollections) return void(out.text(path).put(0));
  char pattern[kMaxPath + 2];
  BufferWriter text(pattern);
  uint32_t id = 0;
  for (std::string_view rest = path; !rest.empty();) {
    const std::string_view name = takeUntil(rest, '/');
    uint32_t number = 0;
    const bool isId = !id && parseUnsigned(name, number) && number && name[0] != '0' && number <= kMaxInteger;
    isId ? text.put(kIdMark) : text.text(name);
    if (isId) id = number;
    if (name.end() != path.end()) text.put('/');
  }
  const int word = id && path.find(kIdMark) == path.npos ? words::find(text.view()) : -1;
  if (word < 0) return void(out.text(path).put(0));
  const int code = (id < 256 ? kWithSmallId : kWithWideId) + word;
  putNumber(out.put(static_cast<char>(code)), id, idSizeAfter(code));
}

void Packer::finish() {
  json_.finish(*this);
  if (isDone_) return;
  if (size_ <= kMaxShortText) return put(kBroken);
  // A long string that is the whole value ends it, so there a byte that no UTF-8 has keeps it from passing for whole.
  put(0xFF);
  put(0);
  if (depth_ > 1) put(kBroken);
}

bool Packer::accept(const Event& event) {
  const Token token = event.token;
  const bool followsObject = owesClose_;
  if (owesClose_ && token != Token::BeginObject) put(kClose);
  depth_ = static_cast<uint8_t>(depth_ + core::nestingOf(token));
  isDone_ = depth_ == 0;
  owesClose_ = token == Token::EndObject && !isDone_;
  if (token == Token::BeginObject) {
    put(followsObject ? kNextObject : kObject);
    keys_.beginObject();
  } else if (token == Token::Key) {
    if (event.text.empty() || event.text != keys_.expected()) {
      put(kKey);
      addText(event.text);
      endText();
    }
    keys_.note(event.text);
  } else if (token == Token::Piece) {
    addText(event.text);
  } else if (token == Token::EndString) {
    endText();
  } else if (token == Token::Number) {
    putDouble(event.number);
  } else if (token >= Token::True) {
    put(kTrue + static_cast<int>(token) - static_cast<int>(Token::True));
  } else if (token != Token::BeginString && !owesClose_) {
    put(token == Token::BeginArray ? kArray : kClose);
  }
  return true;
}

void Packer::addText(std::string_view piece) {
  for (const char c : piece) {
    if (size_ == kMaxShortText) out_.put(kLongText).text({text_, size_++});
    size_ > kMaxShortText ? put(c) : void(text_[size_++] = c);
  }
}

void Packer::endText() {
  const std::string_view text(text_, size_);
  size_ = 0;
  if (text.size() > kMaxShortText) return put(0);
  if (const int word = kUsesCollections ? words::find(text) : -1; word >= 0) return put(kWord + word);
  if (!isHex(text)) return void(out_.put(static_cast<char>(kShortText + text.size())).text(text));
  put(kHexText);
  for (size_t i = 0; i < text.size(); i += 2) put(hexValue(text[i]) * 16 + hexValue(text[i + 1]));
}

void Packer::putDouble(double number) {
  if (number >= 0 && number <= kMaxInteger && number == static_cast<uint32_t>(number))
    return putInteger(out_, static_cast<uint32_t>(number));
  BufferWriter text(text_);
  text.number(number);
  const size_t size = text.view().size();
  put(kDecimal + static_cast<int>(size + 1) / 2);
  for (size_t i = 0; i < size; i += 2) put(digitOf(text_[i]) * 16 + digitOf(text_[i + 1]));
}

bool skipValue(SlotReader& in, words::Set* used) {
  for (int depth = 0;;) {
    const int code = in.next();
    if (code == kBroken) return true;
    const bool isWord = isIn(code, kWord, words::kMaxWords);
    if (!isIn(code, 0, kBroken) && !isIn(code, kWord, kDecimal + 16 - kWord)) return false;
    if (isWord && used) used->add(code - kWord);
    if (code == kLongText) in.readUntil(0, nullptr);
    for (int size = sizeAfter(code); size--;) in.next();
    depth += nestingOf(code);
    if (depth <= 0) return depth == 0;
  }
}

void unpackValue(SlotReader& in, Writer& out) {
  KeyMemory keys;
  uint32_t objects = 0;  // a bit for each open level, innermost lowest
  bool isFirst = true;
  bool inKey = false;
  bool hasKey = false;
  int depth = 0;
  do {
    const int code = in.next();
    if (code == kBroken || code == SlotReader::kEnd) return;
    depth += nestingOf(code);
    if (code == kClose || code == kNextObject) {
      out.put(objects & 1 ? '}' : ']');
      objects >>= 1;
      isFirst = false;
      if (code == kClose) continue;
    }
    if (!isFirst && !inKey && !hasKey) out.put(',');
    if ((objects & 1) && !inKey && !hasKey && code != kKey) {
      out.quoted(keys.expected()).put(':');
      keys.note(keys.expected());
    }
    const bool isObject = code == kObject || code == kNextObject;
    isFirst = isObject || code == kArray;
    if (isFirst) {
      out.put(isObject ? '{' : '[');
      objects = objects << 1 | isObject;
    }
    if (isObject) keys.beginObject();
    unpackScalar(in, code, out, inKey ? &keys : nullptr);
    if (inKey) out.put(':');
    hasKey = inKey;
    inKey = code == kKey;
  } while (depth > 0);
}

}  // namespace espalier::core::packing

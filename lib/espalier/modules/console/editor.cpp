#include "editor.h"

namespace espalier::modules::console {
namespace {

constexpr char control(char letter) { return static_cast<char>(letter - 'A' + 1); }

// The keys that send an escape sequence stand for the control key that does the same. Ctrl+D also ends the input.
constexpr char kHome = control('A'), kLeft = control('B'), kEnd = control('E'), kRight = control('F');
constexpr char kDown = control('N'), kUp = control('P'), kDelete = '\x1F', kNoKey = 0;

bool isContinuation(char byte) { return (byte & 0xC0) == 0x80; }

}  // namespace

char Editor::keyOf(char byte) {
  const Escape state = escape_;
  escape_ = byte == '\x1B' ? Escape::Begun : Escape::None;
  if (state == Escape::None || static_cast<uint8_t>(byte) < ' ') return byte;
  if (state == Escape::Begun) {
    parameter_ = 0;
    if (byte != '[' && byte != 'O') return byte;
    escape_ = Escape::Sequence;
  } else if (byte >= ' ' && byte < '@') {
    parameter_ = parameter_ ? 0xFF : static_cast<uint8_t>(byte);
    escape_ = Escape::Sequence;
  } else {
    const Text finals = ESPALIER_TEXT("ABCDHF"), numbers = ESPALIER_TEXT("....14783");
    const char keys[] = {kUp, kDown, kRight, kLeft, kHome, kEnd, kHome, kEnd, kDelete};
    for (size_t i = 0; i < sizeof keys; i++) {
      if (byte == '~' ? i >= 4 && numbers[i] == static_cast<char>(parameter_) : i < finals.size() && finals[i] == byte)
        return keys[i];
    }
  }
  return kNoKey;
}

Editor::Event Editor::take(char byte) {
  const bool repeatsEnd = afterReturn_ && byte == '\n';
  afterReturn_ = byte == '\r';
  const char key = repeatsEnd ? kNoKey : keyOf(byte);
  if (key == '\r' || key == '\n') return Event::Enter;
  if (key == '\t') return takesPassword_ ? Event::None : Event::Complete;
  if (key == control('C')) return Event::Cancel;
  if (key == control('D') && size_ == 0) return Event::End;
  const uint8_t cursor = cursor_, size = size_;
  edit(key);
  if (size_ == size ? cursor_ != cursor : cursor != size || !isAtEnd()) needsRedraw_ = true;
  return Event::None;
}

void Editor::edit(char key) {
  if (key == '\b' || key == '\x7F') return remove(before(cursor_), cursor_);
  if (static_cast<uint8_t>(key) >= ' ') return insert({&key, 1});
  if (key == kDelete || key == control('D')) remove(cursor_, after(cursor_));
  if (key == control('U')) remove(0, cursor_);
  if (key == control('K')) remove(cursor_, size_);
  if (key == control('W')) {
    size_t start = before(cursor_);
    while (start && text_[start - 1] != ' ' && text_[start - 1] != '/') start--;
    remove(start, cursor_);
  }
  if (key == kHome || key == kEnd) cursor_ = key == kHome ? 0 : size_;
  if (key == kLeft || key == kRight) cursor_ = static_cast<uint8_t>(key == kLeft ? before(cursor_) : after(cursor_));
  if (key == kUp && !history_.at(age_ + 1U).empty()) recall(age_ + 1U);
  if (key == kDown && age_) recall(age_ - 1U);
}

size_t Editor::before(size_t position) const {
  while (position && isContinuation(text_[--position])) {
  }
  return position;
}

size_t Editor::after(size_t position) const {
  while (position < size_ && ++position < size_ && isContinuation(text_[position])) {
  }
  return position;
}

void Editor::insert(std::string_view text) {
  overflowed_ = overflowed_ || size_ + text.size() > kMaxLine;
  if (text.empty() || size_ + text.size() > kMaxLine) return;
  memmove(text_ + cursor_ + text.size(), text_ + cursor_, size_ - cursor_);
  memcpy(text_ + cursor_, text.data(), text.size());
  if (secretAt_ != kNoSecret && cursor_ < secretAt_) secretAt_ = static_cast<uint16_t>(secretAt_ + text.size());
  size_ = static_cast<uint8_t>(size_ + text.size());
  cursor_ = static_cast<uint8_t>(cursor_ + text.size());
  const size_t found = secretAt(line());
  if (found < size_ && found < secretAt_) secretAt_ = static_cast<uint16_t>(found);
}

void Editor::remove(size_t from, size_t to) {
  if (from == to) return;
  // Only of ASCII is it known how many columns to rub out.
  for (size_t i = from; i < to; i++) needsRedraw_ = needsRedraw_ || static_cast<uint8_t>(text_[i]) >= 0x80;
  memmove(text_ + from, text_ + to, size_ - to);
  size_ = static_cast<uint8_t>(size_ - (to - from));
  memset(text_ + size_, 0, to - from);
  cursor_ = static_cast<uint8_t>(from);
  if (unchanged_ > from) unchanged_ = cursor_;
  if (secretAt_ != kNoSecret && secretAt_ > from)
    secretAt_ = static_cast<uint16_t>(secretAt_ > to ? secretAt_ - (to - from) : from);
  const size_t found = secretAt(line());
  if (found < secretAt_) secretAt_ = static_cast<uint16_t>(found);
  if (secretAt_ >= size_) secretAt_ = kNoSecret;
  if (size_ == 0) overflowed_ = false;
}

void Editor::replaceEnd(size_t count, std::string_view text) {
  remove(size_ - count, size_);
  insert(text);
}

void Editor::recall(size_t age) {
  if (takesPassword_) return;
  age_ = static_cast<uint8_t>(age);
  replaceEnd(size_, history_.at(age));
  needsRedraw_ = true;
}

void Editor::clear(bool takesPassword) {
  remove(0, size_);
  age_ = 0;
  takesPassword_ = takesPassword;
}

void Editor::writeSpan(Writer& out, size_t from, size_t to) const {
  for (size_t i = from; i < to; i++) {
    if (i < secretAt_ || !isContinuation(text_[i])) out.put(i < secretAt_ ? text_[i] : '*');
  }
}

// Bytes stand in for columns here, since no character takes more columns than it has bytes.
void Editor::draw(Writer& out, Text prompt) {
  const size_t room = width_ - prompt.size();
  const size_t size = takesPassword_ ? 0 : size_;
  const bool hasChanged = unchanged_ != drawn_ || drawn_ != size;
  if (columns_ && (takesPassword_ || (!needsRedraw_ && !hasChanged))) return;
  if (columns_ && !needsRedraw_ && size <= room && drawn_ <= room) {
    for (size_t i = unchanged_; i < drawn_; i++) out.put('\b').put(' ').put('\b');
    writeSpan(out, unchanged_, size);
  } else {
    const size_t cursor = takesPassword_ ? 0 : cursor_;
    const size_t start = cursor > room ? after(cursor - room - 1) : 0;
    const size_t end = size > start + room ? before(start + room + 1) : size;
    erase(out);
    writeSpan(out.text(prompt), start, end);
    if (cursor < end) writeSpan(out.put('\r').text(prompt), start, cursor);
  }
  columns_ = static_cast<uint8_t>(prompt.size() + (size < room ? size : room));
  drawn_ = unchanged_ = static_cast<uint8_t>(size);
  needsRedraw_ = false;
}

void Editor::erase(Writer& out) {
  if (!columns_) return;
  for (out.put('\r'); columns_; columns_--) out.put(' ');
  out.put('\r');
}

void Editor::leaveRow(Writer& out) {
  out.put('\n');
  columns_ = 0;
}

void Editor::setWidth(size_t columns) {
  width_ = columns == 0 || columns > kWidest ? kWidest : columns < 20 ? 19 : static_cast<uint8_t>(columns - 1);
  needsRedraw_ = size_ != 0;
}

}  // namespace espalier::modules::console

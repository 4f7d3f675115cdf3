#include "inbox.h"

#include <espalier/clock.h>
#include <string.h>

#include <utility>

#ifdef ESP_PLATFORM
#include <mutex>
#endif

#include "writes.h"

namespace espalier::modules::mqtt {
namespace {

/// A burst is more than this many writes with no pause.
constexpr uint8_t kCalmWrites = 32;
constexpr uint32_t kPauseMs = 100;
constexpr uint32_t kRoundMs = 500;

#ifdef ESP_PLATFORM
std::mutex inboxMutex;
struct InboxLock {
  std::lock_guard<std::mutex> guard{inboxMutex};
};
#else
/// Elsewhere the link has no task of its own.
struct [[maybe_unused]] InboxLock {};
#endif

}  // namespace

Inbox::Header Inbox::headerAt(size_t at) const {
  Header header;
  memcpy(&header, buffer_ + at, sizeof header);
  return header;
}

Inbox::Message Inbox::messageAt(size_t at) const {
  const Header header = headerAt(at);
  const char* name = buffer_ + at + sizeof header;
  return {header.kind, {name, header.nameSize}, {name + header.nameSize, header.payloadSize}};
}

void Inbox::put(const void* bytes, size_t size) {
  if (size) memcpy(buffer_ + end_, bytes, size);
  end_ += size;
}

void Inbox::erase(size_t at) {
  const size_t size = headerAt(at).size();
  finished_ -= size;
  end_ -= size;
  memmove(buffer_ + at, buffer_ + at + size, end_ - at);
}

/// Where the write is that this one outdates, or `finished_`.
size_t Inbox::findOlder(const Header& write, const Message& message) const {
  const auto around = [&](std::string_view payload) {
    return std::pair(std::string_view(payload.data(), write.before),
                     std::string_view(payload.data() + payload.size() - write.after, write.after));
  };
  size_t found = finished_;
  for (size_t at = isFrontInUse_ ? headerAt(0).size() : 0; at < finished_; at += headerAt(at).size()) {
    const Header header = headerAt(at);
    if (header.kind == Kind::Request && header.write == Write::No) found = finished_;
    if (header.write != Write::Newest || header.before != write.before || header.after != write.after) continue;
    const Message older = messageAt(at);
    if (older.name == message.name && around(older.payload) == around(message.payload)) found = at;
  }
  return found;
}

void Inbox::skipOutdated() {
  for (size_t at = isFrontInUse_ ? headerAt(0).size() : 0; at < finished_;) {
    if (headerAt(at).write == Write::Outdated) {
      erase(at);
      losses_[static_cast<int>(Loss::Skipped)]++;
    } else {
      at += headerAt(at).size();
    }
  }
}

bool Inbox::makeRoom(const Header& header, std::string_view name) {
  // The broker sends leftovers again, so they leave room for requests.
  if (header.kind >= Kind::LeftoverEntity) return end_ + header.size() <= kCapacity / 2;
  if (end_ + header.size() > kCapacity) skipOutdated();
  if (end_ + header.size() <= kCapacity) return true;
  if (!header.payloadSize || !writes::isToSetting(name)) return false;
  const size_t older = findOlder(header, {header.kind, name, {}});
  if (older == finished_ || end_ - headerAt(older).size() + header.size() > kCapacity) return false;
  erase(older);
  losses_[static_cast<int>(Loss::Skipped)]++;
  return true;
}

void Inbox::begin(Kind kind, std::string_view name, size_t payloadSize) {
  abandon();
  const InboxLock lock;
  const Header header{kind, Write::No, static_cast<uint8_t>(name.size()), 0, 0, static_cast<uint16_t>(payloadSize)};
  if (!makeRoom(header, name)) {
    const Loss loss = kind == Kind::LeftoverEntity  ? Loss::LeftoverEntity
                      : kind == Kind::LeftoverValue ? Loss::LeftoverValue
                                                    : Loss::Request;
    losses_[static_cast<int>(loss)]++;
    return;
  }
  put(&header, sizeof header);
  put(name.data(), name.size());
  missing_ = payloadSize;
  if (!missing_) finished_ = end_;
}

void Inbox::abandon() {
  const InboxLock lock;
  end_ = finished_;
  missing_ = 0;
}

void Inbox::append(std::string_view bytes) {
  const InboxLock lock;
  if (bytes.size() > missing_) missing_ = 0;
  if (!missing_) return;
  put(bytes.data(), bytes.size());
  missing_ -= bytes.size();
  if (!missing_) finish();
}

void Inbox::finish() {
  const Message message = messageAt(finished_);
  const std::string_view value = writes::findValue(message.name, message.payload);
  const size_t before = value.empty() ? 0 : static_cast<size_t>(value.data() - message.payload.data());
  const size_t after = message.payload.size() - before - value.size();
  if (value.empty() || before > UINT8_MAX || after > UINT8_MAX) {
    finished_ = end_;
    return;
  }
  Header header = headerAt(finished_);
  header.write = Write::Newest;
  header.before = static_cast<uint8_t>(before);
  header.after = static_cast<uint8_t>(after);
  memcpy(buffer_ + finished_, &header, sizeof header);
  const size_t older = findOlder(header, message);
  if (older != finished_) buffer_[older + offsetof(Header, write)] = static_cast<char>(Write::Outdated);
  finished_ = end_;

  const uint32_t now = nowMs();
  if (now - std::exchange(writtenAt_, now) >= kPauseMs) quickWrites_ = 0;
  if (quickWrites_ == kCalmWrites) restingSince_ = now;
  if (quickWrites_ <= kCalmWrites) quickWrites_++;
  if (quickWrites_ > kCalmWrites) skipOutdated();
}

/// All messages or none: a burst waits for its end or its next round, unless that holds up something else.
size_t Inbox::countDue() const {
  const uint32_t now = nowMs();
  bool isDue = quickWrites_ <= kCalmWrites || now - writtenAt_ >= kPauseMs || now - restingSince_ >= kRoundMs ||
               finished_ > kCapacity / 2;
  size_t count = 0;
  for (size_t at = 0; at < finished_; at += headerAt(at).size(), count++) isDue |= headerAt(at).write == Write::No;
  return isDue ? count : 0;
}

bool Inbox::front(Message& message) {
  const InboxLock lock;
  if (!roundLeft_ || !finished_) roundLeft_ = countDue();
  isFrontInUse_ = roundLeft_ != 0;
  if (isFrontInUse_) message = messageAt(0);
  return isFrontInUse_;
}

void Inbox::pop() {
  const InboxLock lock;
  erase(0);
  roundLeft_ = finished_ ? roundLeft_ - 1 : 0;
  isFrontInUse_ = false;
  restingSince_ = nowMs();
}

uint32_t Inbox::takeLosses(Loss loss) {
  const InboxLock lock;
  return finished_ ? 0 : std::exchange(losses_[static_cast<int>(loss)], 0);
}

bool Inbox::clear() {
  const InboxLock lock;
  bool hadRequest = losses_[static_cast<int>(Loss::Request)] != 0;
  for (size_t at = 0; at < finished_; at += headerAt(at).size()) hadRequest |= headerAt(at).kind == Kind::Request;
  finished_ = end_ = missing_ = roundLeft_ = 0;
  isFrontInUse_ = false;
  memset(losses_, 0, sizeof losses_);
  return hadRequest;
}

}  // namespace espalier::modules::mqtt

#include "history.h"

#include <utility>

#include "../port.h"
#include "../schema/items.h"
#include "../schema/value.h"
#include "saved_history.h"

namespace espalier::core {

float History::read(const void* state) const {
  const uint8_t* value = static_cast<const uint8_t*>(state) + offset;
  return presenceOf(*field, value) == Presence::Present ? static_cast<float>(numberIn(*field, value)) : kGap;
}

bool History::followItem() {
  if (!isInItem(*field)) return true;
  const auto present = static_cast<uint16_t>(itemIdOf(*field, offset));
  if (present == id) return id;
  if (saved) {
    const bool isDropped = id || saved->isDropped;
    *saved = {saved->saveSeconds, saved->zoneOffset};
    saved->isDropped = isDropped;
  }
  *this = {field, samples, saved, intervalMs, capacity, offset};
  return (id = present);
}

namespace live {
namespace {

constexpr uint32_t kSamplesPerMessage = 64;

void sampleByUptime(History& history) {
  const uint32_t due = history.taken ? (nowMs() - history.takenAt) / history.intervalMs : 1;
  if (due == 0) return;
  // While loop() was held up there were no samples. Gaps keep the others at their times.
  for (uint32_t missed = 1; missed < due && missed <= history.capacity; missed++) history.take(History::kGap);
  history.takenAt = history.taken ? history.takenAt + due * history.intervalMs : nowMs();
  history.take(history.read(schema.state));
}

/// Whether the client has to drop the samples that it has. It is asked once.
bool takeOutdated(History& history, size_t clientIndex) {
  if (!kUsesSavedHistories || !(history.outdated >> clientIndex & 1)) return false;
  history.outdated &= static_cast<uint8_t>(~(1 << clientIndex));
  return std::exchange(history.sent[clientIndex], 0) != 0;
}

}  // namespace

void sampleHistories() {
  for (size_t i = 0; i < schema.historyCount; i++) {
    History& history = schema.histories[i];
    if (!history.followItem() || !schema.modules[history.field->module()].started) continue;
    kUsesSavedHistories&& history.saved ? sampleByCalendar(history) : sampleByUptime(history);
  }
}

void rewindHistories(size_t clientIndex) {
  for (size_t i = 0; i < schema.historyCount; i++) schema.histories[i].sent[clientIndex] = 0;
}

void writeHistory(Writer& out, size_t clientIndex, Role role) {
  for (size_t i = 0; i < schema.historyCount; i++) {
    History& history = schema.histories[i];
    if (!history.followItem()) continue;
    uint32_t& next = history.sent[clientIndex];
    const bool replaces = takeOutdated(history, clientIndex);
    if (next == history.taken || !mayRead(*history.field, role)) continue;
    if (next < history.oldest()) next = history.oldest();
    out.text(ESPALIER_TEXT("{\"type\":\"history\",\"module\":")).quoted(moduleField(history.field->module()).name());
    writePath(out.text(ESPALIER_TEXT(",\"path\":\"")), *history.field, history.offset, true);
    out.text(ESPALIER_TEXT("\",\"size\":")).integer(history.capacity);
    out.text(ESPALIER_TEXT(",\"interval\":")).integer(history.intervalMs);
    if (replaces) out.text(ESPALIER_TEXT(",\"replace\":true"));
    out.text(ESPALIER_TEXT(",\"samples\":"));
    for (uint32_t count = 0; count < kSamplesPerMessage && next != history.taken; count++) {
      out.put(count ? ',' : '[').number(history.sample(next++));
    }
    const int64_t age = int64_t{history.taken - next} * history.intervalMs + (nowMs() - history.takenAt);
    out.text(ESPALIER_TEXT("],\"age\":")).integer(age).put('}');
    return;
  }
}

}  // namespace live
}  // namespace espalier::core

#include <espalier/schema/marks.h>
#include <espalier/schema/rules.h>
#include <espalier/schema/value.h>
#include <espalier/storage/settings.h>
#include <espalier/storage/store.h>

#include <string>

#include "../support/bare_port.h"
#include "target.h"

using namespace espalier;
using namespace espalier::core;

namespace {

using Bytes = std::vector<uint8_t>;

Bytes liveSettings() {
  const auto* live = static_cast<const uint8_t*>(schema.live);
  return {live, live + schema.settingsSize};
}

/// The live settings fit their schema, and are these.
void requireSettings(const Bytes& expected) {
  const Bytes live = liveSettings();
  // As a whole, since a restart may give items other slots.
  REQUIRE(isSameValue(rootField(), live.data(), expected.data()));
  for (size_t mark = 0; mark < markCount(); mark++) {
    const ValueRef setting = valueWith(mark);
    const uint8_t* value = &live[setting.field->isSetting() ? setting.offset : 0];
    if (setting.field->isSetting() && !isCollection(*setting.field)) REQUIRE(!findMisfit(*setting.field, value));
  }
}

void requireRestartKeepsSettings() {
  const Bytes before = liveSettings();
  settings::load();
  requireSettings(before);
}

void request(std::string_view method, std::string_view path, std::string_view body) {
  const fuzz::Exact exactPath(path), exactBody(body);
  const Bytes before = liveSettings();
  bare::connection.name = method;
  bare::connection.target = exactPath;
  bare::connection.body = exactBody;
  bare::answerRequest();
  REQUIRE(bare::status >= 200 && bare::status != 500);
  if (bare::replySize && path.substr(0, 5) == "/api/") REQUIRE(fuzz::isJson({bare::reply, bare::replySize}));
  if (bare::status >= 400 || equalsIgnoreCase(method, "GET")) requireSettings(before);
}

/// Each line is a method, a path and a body.
const fuzz::Target requests("requests", [](std::string_view input) {
  fuzz::wipe();
  while (!input.empty()) {
    std::string_view line = takeUntil(input, '\n');
    const std::string_view method = takeUntil(line, ' ');
    const std::string_view path = takeUntil(line, ' ');
    // Two are long, and the same for every input. The console has targets of its own.
    if (!contains(path, "schema") && !contains(path, "openapi") && !contains(path, "/run")) request(method, path, line);
  }
  requireRestartKeepsSettings();
});

/// One slot has the input as it is, and the other has it as the entries of a record whose checksum is right.
const fuzz::Target stored("stored", [](std::string_view input) {
  fuzz::wipe();
  std::string record = "#espalier-settings 1 00000001\n" + std::string(input) + "\n";
  Crc32 checksum;
  checksum.text(record);
  char end[24];
  BufferWriter(end).text("#crc32 ").hex(checksum.value()).put('\n');
  record += end;
  bare::store.sizes[0] = record.copy(bare::store.bytes[0], sizeof bare::store.bytes[0]);
  bare::store.sizes[1] = input.copy(bare::store.bytes[1], sizeof bare::store.bytes[1]);
  settings::load();
  request("POST", "/api/mix/level", "7");
  requireRestartKeepsSettings();
});

/// Ends the entries, and adds the checksum of `before` and them.
std::string withChecksum(std::string bytes, std::string_view before = {}) {
  Crc32 checksum;
  checksum.text(before).text(bytes += '\x7F');
  for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(checksum.value() >> shift);
  return bytes;
}

/// The words and entries of a record of format 2, a bar, and the entries of its recent changes.
const fuzz::Target packed("packed", [](std::string_view input) {
  using Slots = port::SlotStore;
  fuzz::wipe();
  const auto put = [](int slot, std::string_view bytes) {
    bare::store.sizes[slot] = bytes.copy(bare::store.bytes[slot], sizeof bare::store.bytes[slot]);
  };
  put(Slots::kRecord + 1, input);
  const std::string record = withChecksum(std::string("Esp\2\1\0\0\0\0\0\0\0", 12).append(takeUntil(input, '|')));
  put(Slots::kRecord, record);
  put(Slots::kRecent, withChecksum(std::string("\1\0", 2).append(input), record.substr(record.size() - 4)));
  settings::load();
  request("POST", "/api/mix/level", "7");
  requireRestartKeepsSettings();
  // This is too large for the recent changes, so all goes into a new record.
  const auto addLarge = [](store::Batch& batch) {
    batch.path().text("other/large");
    if (Writer* out = batch.put()) out->quoted(std::string(Slots::kMaxRecent, 'x'));
  };
  REQUIRE(store::commit(addLarge) != store::Outcome::Failed);
  requireRestartKeepsSettings();
});

}  // namespace

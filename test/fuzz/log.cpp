#include <espalier/json.h>
#include <espalier/logs/page.h>
#include <espalier/logs/recorder.h>
#include <espalier/modules/mix.h>
#include <espalier/storage/data_files.h>

#include "../support/bare_port.h"
#include "target.h"

namespace log_target {

using namespace espalier;
using namespace espalier::core;

void restart(Log& log) {
  log = {log.entry, log.buffer, log.times, log.key, log.keep, log.timestamps, log.capacity};
  logs::start();
}

std::string readAll(Log& log, std::string_view format) {
  struct Collector final : Writer {
    void accept(char c) override { bytes += c; }
    std::string bytes;
  } out;
  logs::Page page;
  Fault fault;
  REQUIRE(page.begin(log, {{}, {}, format}, 100, fault));
  for (logs::EntryFinder finder(log); !page.done();) page.step(out, finder);
  return out.bytes;
}

/// Both formats have the same number of entries, whose numbers fall. Returns the highest.
double requireReadable(Log& log) {
  const std::string json = readAll(log, "json");
  const JsonValue entries = JsonValue::parse(json)["entries"];
  REQUIRE(entries.kind() == JsonValue::Kind::Array && entries.size() <= log.keep);
  for (size_t i = 1; i < entries.size(); i++) REQUIRE(*entries[i]["seq"].number() < *entries[i - 1]["seq"].number());
  size_t rows = 0;
  bool isQuoted = false;
  for (const char c : readAll(log, "csv")) {
    isQuoted ^= c == '"';
    rows += c == '\n' && !isQuoted;
  }
  REQUIRE(rows == entries.size() + 1 && !isQuoted);
  return entries[size_t{0}]["seq"].number().valueOr(0);
}

/// A `|` parts the three files. Each has its lines with the right checksums, and what follows a `!` as it is. The log
/// that comes of them takes an entry, and can be cleared.
const fuzz::Target logFiles("log", [](std::string_view input) {
  fuzz::wipe();
  Log& log = schema.logs[0];
  for (const char suffix : {'a', 'b', 'c'}) {
    std::string_view part = takeUntil(input, '|');
    std::string& file = fuzz::files[DataPath(log.key, suffix).text] = fuzz::withChecksums(takeUntil(part, '!'));
    file += part;
  }
  restart(log);
  const double before = requireReadable(log);
  if (log.newest >= 4000000000) return;  // the numbers are used up
  REQUIRE(modules::mix::book.append({}) && log.status == Log::Status::Ok);
  const double added = requireReadable(log);
  restart(log);
  REQUIRE(added > before && requireReadable(log) == added);
  REQUIRE(modules::mix::book.clear());
  restart(log);
  REQUIRE(requireReadable(log) == 0 && log.newest >= added);
});

}  // namespace log_target

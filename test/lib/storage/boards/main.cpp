// Runs the store on a board's slots. The arguments are the layout. boards.ts has the commands, which come as lines.
#include <espalier/storage/facts.h>
#include <espalier/storage/record.h>
#include <espalier/storage/store.h>

#include <iostream>
#include <sstream>

#include "board.h"

using namespace espalier;
using namespace espalier::core;

namespace {

const Field root = {};
const char* const kWords[] = {"garden/zones/#/name", "garden/zones/#/litres", "zone", "minutes"};
uint64_t clockMs = 0;

/// Paths, each with its JSON, or with nothing to drop it.
std::vector<std::pair<std::string, std::string>> changes;

void writeChanges(store::Batch& batch) {
  for (const auto& [path, json] : changes) {
    batch.path().text(path);
    if (json.empty()) batch.drop();
    if (Writer* out = json.empty() ? nullptr : batch.put()) out->text(json);
  }
}

bool commit() {
  return store::commit([](store::Batch& batch) { writeChanges(batch); }) == store::Outcome::Stored;
}

struct StringWriter final : Writer {
  void accept(char c) override { value += c; }
  std::string value;
};

/// Gives the tokens of a value back as JSON.
struct JsonSink final : EventSink {
  bool accept(const Event& event) override {
    const int nesting = nestingOf(event.token);
    if (event.token == Token::Piece) return piece.append(event.text), true;
    if (event.token == Token::BeginString) return piece.clear(), true;
    const bool closes = nesting < 0 && event.token != Token::EndString;
    if (!closes && !out.value.empty() && !strchr("[{:", out.value.back())) out.put(',');
    if (event.token <= Token::EndArray) out.put("{}[]"[static_cast<int>(event.token)]);
    if (event.token == Token::Key) out.quoted(event.text).put(':');
    if (event.token == Token::EndString) out.quoted(piece);
    if (event.token == Token::Number) out.number(event.number);
    if (event.token >= Token::True)
      event.token == Token::Null ? out.text("null") : out.boolean(event.token == Token::True);
    return true;
  }
  StringWriter out;
  std::string piece;
};

/// Starts, and returns what is stored as a JSON list of paths and values.
std::string restart() {
  board::powerLeft = -1;
  store::open();
  StringWriter all;
  for (store::Reader reader; reader.next();) {
    JsonSink value;
    if (!reader.readValue(value)) abort();
    all.text(all.value.empty() ? "[" : ",[").quoted(reader.path()).put(',').text(value.out.value).put(']');
  }
  return "[" + all.value + "]";
}

/// Commits, after trying it with a power cut at each write. Returns how many there were, or -1 when one did harm.
long commitThroughCuts() {
  const std::string before = restart();
  board::remember();
  if (!commit()) return -1;
  const std::string after = restart();
  for (long writes = 0;; writes++) {
    board::recall();
    store::open();
    board::powerLeft = writes + 1;
    const bool isStored = commit();
    const bool wasCut = !board::hasPower();
    const std::string found = restart();
    if (found != after && (found != before || isStored)) return -1;
    if (!wasCut) return writes;
  }
}

/// Gives the paths of the changes new numbers again and again. Returns the most erases of a sector, and the writes of
/// files.
std::string wear(long commits) {
  board::erases.clear();
  board::fileWrites.clear();
  for (long count = 1; count <= commits; count++) {
    for (auto& change : changes) change.second = std::to_string(12345 + count / 7.0);
    if (!commit()) return "null";
  }
  long most = 0;
  for (const auto& [sector, count] : board::erases) most = std::max(most, count);
  std::string files;
  for (const auto& [path, size] : board::fileWrites) files += ",[\"" + path + "\"," + std::to_string(size) + "]";
  return "{\"erases\":" + std::to_string(most) + ",\"files\":[" + files.erase(0, 1) + "]}";
}

std::string run(const std::string& command, const std::string& first, const std::string& rest) {
  if (command == "commit") return commit() ? "true" : "false";
  if (command == "cuts") return std::to_string(commitThroughCuts());
  if (command == "wear") return wear(std::stol(first));
  if (command == "restart") return restart();
  if (command == "room") return "[" + std::to_string(store::used()) + "," + std::to_string(store::size()) + "]";
  if (command == "format1") return Copy::inspect(Slots::kFormat1).isUsable ? "true" : "false";
  if (command == "files") return std::to_string(board::flash.files.size());
  if (command == "uploadfs") board::flash.files.clear();
  if (command == "mount") board::isMounted = first == "1";
  if (command == "trial") board::isOnTrial = first == "1";
  if (command == "later") clockMs += 600000, store::tidy();
  if (command == "install") {
    std::string record = first + " " + rest;
    for (char& c : record) c = c == '|' ? '\n' : c;
    board::installFormat1(record);
  }
  return "null";
}

}  // namespace

const Schema core::schema = [] {
  Schema withoutModules = {};
  withoutModules.fields = &root;
  return withoutModules;
}();
const StoreFacts core::storeFacts = {kWords, 4, 0, 0, 0};
uint64_t port::uptimeMs() { return clockMs; }
namespace espalier::core::reset {
bool isUnderWay() { return false; }
}  // namespace espalier::core::reset

int main(int count, char** arguments) {
  std::vector<uint32_t> layout;
  for (int i = 1; i < count; i++) layout.push_back(static_cast<uint32_t>(std::stoul(arguments[i])));
  board::setUp(layout);
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream words(line);
    std::string command, first, rest;
    std::getline(words >> command >> first >> std::ws, rest);
    if (command == "change") {
      changes.emplace_back(first, rest);
      continue;
    }
    std::cout << run(command, first, rest) << '\n';
    port::slots().release();
    changes.clear();
  }
}

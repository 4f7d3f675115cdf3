#include <espalier/json/reader.h>
#include <espalier/text/writer.h>

#include <cmath>

#include "target.h"

using namespace espalier::core;

namespace {

/// The events must nest, and each number must come back from its text through the C library.
struct Checker final : EventSink {
  bool accept(const Event& event) override {
    depth += nestingOf(event.token);
    REQUIRE(depth >= 0 && depth <= JsonReader::kMaxDepth + 1);
    if (event.token != Token::Number || !std::isfinite(event.number)) return true;
    char text[40];
    BufferWriter(text).number(event.number);
    REQUIRE(strtod(text, nullptr) == event.number);
    return true;
  }
  int depth = 0;
};

const fuzz::Target json("json", [](std::string_view input) { fuzz::isJson(input); });

}  // namespace

bool fuzz::isJson(std::string_view text) {
  JsonReader reader;
  Checker checker;
  bool valid = true;
  for (const char c : text) valid = reader.push(c, checker);
  valid = valid && reader.finish(checker);
  REQUIRE(valid ? checker.depth == 0 : reader.fault() != nullptr);
  return valid;
}

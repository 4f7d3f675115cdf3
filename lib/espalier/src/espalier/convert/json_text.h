#pragma once

#include "../http/request.h"
#include "../http/response.h"

// What a JSON library needs to read a request and write an answer. None of it needs a module.
namespace espalier::core {

/// The destination that a serializer writes compact JSON to. It escapes the control characters that ArduinoJson
/// leaves bare in strings.
class JsonOutput {
 public:
  explicit JsonOutput(Writer& out) : out_(out) {}

  size_t write(uint8_t value);
  size_t write(const uint8_t* values, size_t size);

 private:
  Writer& out_;
};

/// The body without a byte-order mark.
std::string_view jsonTextOf(const Request& request);

void answerBadJson(Response& response, Text reason);

/// A failure for a conversion that found no room on the heap.
Result noMemoryForJson();

}  // namespace espalier::core

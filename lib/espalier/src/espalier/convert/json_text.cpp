#include "json_text.h"

namespace espalier::core {

size_t JsonOutput::write(uint8_t value) {
  const auto c = static_cast<char>(value);
  value < 0x20 && !isBlank(c) ? out_.text(ESPALIER_TEXT("\\u")).hex(value, 4) : out_.put(c);
  return 1;
}

size_t JsonOutput::write(const uint8_t* values, size_t size) {
  for (size_t i = 0; i < size; i++) write(values[i]);
  return size;
}

std::string_view jsonTextOf(const Request& request) {
  std::string_view text = request.body();
  if (startsWith(text, ESPALIER_TEXT("\xEF\xBB\xBF"))) text.remove_prefix(3);
  return text;
}

void answerBadJson(Response& response, Text reason) {
  char message[64];
  BufferWriter out(message);
  out.text(ESPALIER_TEXT("the body is not valid JSON: ")).text(reason);
  writeError(response.json(400), 400, ESPALIER_TEXT("bad_json"), out.view(), {});
}

Result noMemoryForJson() { return Result::failed(ESPALIER_TEXT("there was no memory for the JSON document")); }

}  // namespace espalier::core

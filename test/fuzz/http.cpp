#include <espalier/http/form.h>
#include <espalier/http/range.h>

#include <string>

#include "../support/bare_port.h"
#include "target.h"

using namespace espalier::core;

namespace {

/// Lends exactly what is asked for, so that the sanitizer sees a write past it.
struct Lender final : bare::Connection {
  char* resize(Buffer, size_t size) override { return (lent = std::vector<char>(size)).data(); }
  std::vector<char> lent;
};

/// All that a form gives, as one text.
std::string readForm(std::string_view type, std::string_view body, size_t pieceSize) {
  Lender lender;
  Form form(lender, type);
  std::string file;
  for (size_t start = 0; start < body.size(); start += pieceSize) {
    const fuzz::Exact piece(body.substr(start, pieceSize));
    for (std::string_view rest = piece; !rest.empty();) file += form.read(rest);
  }
  form.finish();
  if (form.failed()) return {};
  REQUIRE(body.find(file) != std::string_view::npos);
  REQUIRE(file.size() + form.leastEnvelope() <= body.size() && body.size() <= file.size() + Form::kMaxEnvelope);
  return std::string(form.fileName()) + '\0' + std::string(form.field("md5")) + '\0' + file;
}

// The Content-Type, a line end, and the body. A ~ in the body is a long run, which takes it to the limit.
const fuzz::Target form("form", [](std::string_view input) {
  const fuzz::Exact type(takeUntil(input, '\n'));
  std::string body;
  for (const char c : input) body.append(c == '~' && body.size() < 4096 ? 640 : 1, c);
  const std::string whole = readForm(type, body, body.size());
  for (const size_t pieceSize : {1, 7}) REQUIRE(readForm(type, body, pieceSize) == whole);
});

const fuzz::Target range("range", [](std::string_view input) {
  for (const uint32_t size : {0u, 1u, 10000u, UINT32_MAX}) {
    ByteRange part{0, size};
    const int status = applyRange(fuzz::Exact(input), part);
    REQUIRE(status == 206 ? part.size > 0 && uint64_t{part.start} + part.size <= size
                          : part.start == 0 && part.size == size);
  }
});

}  // namespace

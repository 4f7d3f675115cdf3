#include "path.h"

#include <espalier/files.h>
#include <espalier/text.h>

namespace espalier::modules::files {
namespace {

Result checkName(std::string_view name) {
  // This covers "." and "..". FAT drops the other dots and spaces at the end, which would give a second spelling.
  if (name.empty() || name.back() == '.' || name.back() == ' ') {
    return Result::invalid(ESPALIER_TEXT("a name cannot be empty, or end with a dot or a space"));
  }
  for (size_t position = 0; position < name.size();) {
    const uint32_t c = text::decodeUtf8(name, position);
    if (c == '\\' || c < 0x20 || c == text::kMalformed) {
      return Result::invalid(ESPALIER_TEXT("a name must be UTF-8, with no backslash or control character"));
    }
  }
  if (name.size() <= longestFileName()) return Result::ok();
  char message[48];
  BufferWriter(message)
      .text(ESPALIER_TEXT("a name may have at most "))
      .integer(static_cast<int64_t>(longestFileName()))
      .text(ESPALIER_TEXT(" bytes"));
  return Result::invalid(message);
}

}  // namespace

bool isReserved(std::string_view name) {
  const auto beginsWith = [name](Text start) { return text::equalsIgnoreCase(Text(name).first(start.size()), start); };
  return beginsWith(ESPALIER_TEXT("espalier-settings")) || beginsWith(ESPALIER_TEXT("espalier-upload")) ||
         beginsWith(ESPALIER_TEXT("espalier-data-"));
}

Result Path::append(std::string_view relative) {
  if (isRoot() && isReserved(relative)) return {403, ESPALIER_TEXT("this name is kept for the device's own use")};
  for (std::string_view rest = relative; !rest.empty();) {
    if (Result result = checkName(text::takeUntil(rest, '/')); !result) return result;
  }
  if (!relative.empty() && relative.back() == '/') relative.remove_suffix(1);
  const size_t start = isRoot() ? 0 : strlen(text_);
  if (start + 1 + relative.size() >= sizeof text_)
    return Result::invalid(ESPALIER_TEXT("a path has at most 255 bytes"));
  BufferWriter(text_ + start, sizeof text_ - start).put('/').text(relative);
  return Result::ok();
}

void Path::goUp() {
  char* slash = strrchr(text_, '/');
  slash[slash == text_ ? 1 : 0] = 0;
}

}  // namespace espalier::modules::files

#include "line.h"

#include <espalier/fields.h>
#include <espalier/text.h>

#include "items.h"

namespace espalier::modules::console {
namespace {

void skipBlanks(std::string_view& text) {
  while (!text.empty() && text::isBlank(text.front())) text.remove_prefix(1);
}

void skipOne(std::string_view& text, char c) {
  if (!text.empty() && text.front() == c) text.remove_prefix(1);
  skipBlanks(text);
}

/// A word also ends where a value plainly starts, so that a missing space does not make a secret part of a path.
std::string_view takeWord(std::string_view& text) {
  const auto ends = [](char c) { return text::isBlank(c) || c == '=' || c == '{' || c == '[' || c == '"'; };
  size_t size = 0;
  while (size < text.size() && !ends(text[size])) size++;
  const std::string_view word(text.data(), size);
  text.remove_prefix(size);
  skipBlanks(text);
  return word;
}

/// False for a path that names nothing.
bool leadsToSecret(std::string_view path, bool& isKnown) {
  const Field field = Field::root().find(path);
  isKnown = static_cast<bool>(field);
  return field.holdsSecret();
}

}  // namespace

Text verbNames() {
  return hasCollections() ? ESPALIER_TEXT("help show set call add remove log su exit")
                          : ESPALIER_TEXT("help show set call log su exit");
}

Line::Line(std::string_view text) {
  skipBlanks(text);
  word = takeWord(text);
  path = takeWord(text);
  skipOne(path, '/');
  skipOne(text, '=');
  rest = text;
  int position = text::indexInList(verbNames(), word);
  if (position >= static_cast<int>(Verb::Add) && !hasCollections()) position += 2;
  verb = position < 0 ? Verb::Unknown : static_cast<Verb>(position);
}

size_t secretAt(std::string_view text) {
  const Line line(text);
  const auto positionOf = [text](std::string_view part) { return static_cast<size_t>(part.data() - text.data()); };
  bool isKnown = false;
  // The verb may have been forgotten or mistyped, and so may the path.
  if (line.word.find('/') != std::string_view::npos && leadsToSecret(line.word, isKnown)) return positionOf(line.path);
  const bool writes = isWrite(line.verb);
  const bool isSecret = (writes || !line.path.empty()) && leadsToSecret(line.path, isKnown);
  return isSecret || (writes && !isKnown) || line.verb == Verb::Su ? positionOf(line.rest) : text.size();
}

}  // namespace espalier::modules::console

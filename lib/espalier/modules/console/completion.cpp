#include "completion.h"

#include <espalier/call.h>
#include <espalier/text.h>

#include "items.h"
#include "line.h"
#include "listing.h"
#include "ring.h"
#include "words.h"

namespace espalier::modules::console {
namespace {

/// Finds the choices for the last word of a line.
class Choices {
 public:
  void find(std::string_view text, Role role) {
    const Line line(text);
    const auto endsLine = [text](std::string_view part) { return part.end() == text.end(); };
    if (endsLine(line.word)) return offerWords(line.word, verbNames());
    if (line.verb == Verb::Log && endsLine(line.path)) {
      offerWords(line.path, ring::levelNames());
      return offerWords(line.path, ESPALIER_TEXT("off"));
    }
    const bool isPath = endsLine(line.path);
    const bool mayAsk = hasAccess(role, line.verb != Verb::Call && isWrite(line.verb) ? Access::Admin : Access::State);
    if (line.verb > Verb::Remove || !mayAsk) return;
    std::string_view path = line.path;
    typed = isPath ? path : line.rest;
    if (isPath) {
      typed.remove_prefix(path.rfind('/') + 1);
      path.remove_suffix(typed.size());
    }
    const Field field = Field::root().find(path);
    if (!field.mayRead(role)) return;
    isPath ? offerMembers(field, line.verb, role) : offerValues(field, line.verb, role);
  }

  bool startsAsTyped(Text choice) const { return text::equalsIgnoreCase(choice.first(typed.size()), typed); }

  std::string_view typed;

 protected:
  ~Choices() = default;
  virtual void take(Text choice, char after) = 0;

  Field item;  // whose id is being taken

 private:
  void offer(Text choice, char after = ' ') {
    if (startsAsTyped(choice)) take(choice, after);
  }

  void offerWords(std::string_view start, Text list) {
    typed = start;
    for (size_t i = 0; !wordAt(list, i).empty(); i++) offer(wordAt(list, i));
  }

  /// The start of a label finds the id too.
  void offerItems(const Field& collection, char after) {
    for (const Field& each : collection) {
      char id[8];
      BufferWriter(id).integer(each.id());
      char label[32];
      BufferWriter out(label);
      each.writeLabel(out);
      item = each;
      const bool isLabel = !typed.empty() && !text::isDecimal(typed[0]);
      if (startsAsTyped(isLabel ? label : id)) take(id, after);
    }
  }

  static bool hasMembers(const Field& field) {
    return field.kind() == Field::Kind::Object || field.kind() == Field::Kind::Group || isCollection(field) ||
           isItem(field);
  }

  static bool hasLog(const Field& module) {
    EntryLog log = EntryLog::first();
    while (log && log.module() != module) log = log.next();
    return static_cast<bool>(log);
  }

  static bool fits(const Field& field, Verb verb) {
    if (isId(field)) return false;
    if (kUsesCollections && verb >= Verb::Add) return leadsToCollection(field);
    return verb == Verb::Set    ? field.hasSettings()
           : verb == Verb::Call ? field.hasCommands()
                                : verb != Verb::Show || field.hasSettings() || field.hasState();
  }

  void offerMembers(const Field& parent, Verb verb, Role role) {
    if (!hasMembers(parent)) return;
    if (isCollection(parent)) return offerItems(verb == Verb::Add ? Field() : parent, verb == Verb::Remove ? ' ' : '/');
    if (!parent.parent() && verb == Verb::Show) offer(ESPALIER_TEXT("info"));
    for (const Field& member : parent) {
      const bool goesOn = hasMembers(member) && !(isCollection(member) && verb == Verb::Add);
      const bool isWanted = fits(member, verb) || (verb == Verb::Show && hasLog(member));
      if (isWanted && !member.isHidden() && member.mayRead(role)) offer(member.name(), goesOn ? '/' : ' ');
    }
    for (EntryLog log = EntryLog::first(); log; log = log.next()) {
      if (verb == Verb::Show && log.module() == parent && log.mayRead(role)) offer(log.name());
    }
  }

  void offerValues(const Field& field, Verb verb, Role role) {
    if (verb != Verb::Set) return;
    if (kUsesCollections && field.referred().mayRead(role)) offerItems(field.referred(), ' ');
    if (field.kind() == Field::Kind::Boolean) offerWords(typed, ESPALIER_TEXT("true false"));
    for (size_t i = 0; i < field.choiceCount(); i++) offer(field.choice(i));
  }
};

}  // namespace

Completion complete(std::string_view line, Role role) {
  struct Common final : Choices {
    void take(Text choice, char after) override {
      if (found.choices++ == 0) {
        BufferWriter(found.text).text(choice).put(after);
        return;
      }
      size_t size = 0;
      while (size < choice.size() && text::lowerCase(found.text[size]) == text::lowerCase(choice[size])) size++;
      while (size && (found.text[size] & 0xC0) == 0x80) size--;
      found.text[size] = 0;
    }
    Completion found;
  } common;
  common.find(line, role);
  if (common.found.choices) common.found.replaced = common.typed.size();
  // What the ids of several labels have in common must not take the place of what was typed.
  if (kUsesCollections && common.found.choices > 1 && !common.startsAsTyped(common.found.text)) {
    common.found.replaced = 0;
    common.found.text[0] = 0;
  }
  return common.found;
}

void writeChoices(Writer& out, std::string_view line, Role role) {
  static constexpr size_t kWidth = 76;
  struct Listing final : Choices {
    explicit Listing(Writer& to) : out(to) {}
    void take(Text choice, char after) override {
      if (kUsesCollections && item) {
        if (column++) out.put('\n');
        return writeLabelAfter(out.text(choice), item);
      }
      const bool wraps = column + choice.size() > kWidth;
      if (column) wraps ? out.put('\n') : out.put(' ').put(' ');
      column = (wraps ? 0 : column) + choice.size() + 3;
      out.text(choice);
      if (after == '/') out.put(after);
    }
    Writer& out;
    size_t column = 0;
  } listing(out);
  listing.find(line, role);
  out.put('\n');
}

}  // namespace espalier::modules::console

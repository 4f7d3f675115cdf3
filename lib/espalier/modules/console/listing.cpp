#include "listing.h"

#include <espalier/entry_log.h>
#include <espalier/text.h>

#include "items.h"

namespace espalier::modules::console {
namespace {

using Kind = Field::Kind;

constexpr size_t kTitleColumn = 28;

/// Writes a member of the field's description between `before` and `after`, if it is there.
void writeMeta(Writer& out, const Field& field, const char* key, const char* before, const char* after = nullptr) {
  if (field.meta(key).empty()) return;
  field.writeMeta(out.text(before), key);
  out.text(after);
}

/// A label may have several lines.
void writeLabel(Writer& out, const Field& item) {
  struct OneLine final : Writer {
    explicit OneLine(Writer& to) : out(to) {}
    void accept(char c) override { out.put(c == '\n' ? ' ' : c); }
    Writer& out;
  } line(out);
  item.writeLabel(line);
}

void writeName(Writer& out, Text name, Text indent) {
  out.text(indent).text(name).put(' ');
  for (size_t column = indent.size() + name.size() + 1; column < kTitleColumn; column++) out.put(' ');
}

void writeRow(Writer& out, const Field& field, Text name, Text indent = {}) {
  writeName(out, name, indent);
  if (isItem(field)) {
    writeLabel(out, field);
    out.put('\n');
    return;
  }
  const bool isGroup = field.kind() == Kind::Group;
  writeMeta(out, field, ESPALIER_TEXT("title"), nullptr, isGroup ? nullptr : ESPALIER_TEXT(": "));
  if (field.kind() == Kind::Command) {
    out.text(ESPALIER_TEXT("a command"));
  } else if (isCollection(field)) {
    out.text(ESPALIER_TEXT("up to ")).number(field.maximum()).text(ESPALIER_TEXT(" items"));
  } else if (!isGroup) {
    out.text(field.hasState() ? ESPALIER_TEXT("read-only") : field.expectation());
  }
  writeMeta(out, field, ESPALIER_TEXT("unit"), ESPALIER_TEXT(" ("), ESPALIER_TEXT(")"));
  out.put('\n');
}

void writeUsage(Writer& out) {
  out.text(
      ESPALIER_TEXT("show [PATH]                 Values; \"show info\" is the device\n"
                    "set PATH VALUE              Changes a setting\n"
                    "call PATH [ARGUMENTS]       Runs a command; several arguments are a JSON object\n"));
  if (hasCollections()) {
    out.text(
        ESPALIER_TEXT("add PATH [SETTINGS]         Adds an item to a collection; its settings are a JSON object\n"
                      "remove PATH/ID              Removes an item\n"));
  }
  if (EntryLog::first()) {
    out.text(
        ESPALIER_TEXT("show PATH [LIMIT [BEFORE]]  The newest entries of a module's log, or those before a seq\n"
                      "clear PATH                  Removes all of them\n"));
  }
  out.text(
      ESPALIER_TEXT("log [LEVEL]                 The log, down to error, warning, info or debug\n"
                    "log off                     Stops following it\n"
                    "su NAME, exit               Logs a terminal in and out\n"
                    "help [PATH]                 What is at a path. Tab completes one\n\n"));
}

void writeItems(Writer& out, const Field& collection) {
  for (const Field& item : collection) {
    char id[8];
    BufferWriter(id).integer(item.id());
    writeRow(out, item, id, ESPALIER_TEXT("  "));
  }
  out.text(ESPALIER_TEXT("Each item has:\n"));
}

}  // namespace

void writeLabelAfter(Writer& out, const Field& item) {
  if (!item) return;
  writeLabel(out.put(' ').put('('), item);
  out.put(')');
}

void writeValues(Writer& out, const Field& field, Role role) {
  const bool isPresent = field.presence() == Field::Presence::Present;
  if (isPresent && field.begin() != field.end() && !isCollection(field) && !isItem(field)) {
    for (const Field& child : field) {
      if (child.mayRead(role)) writeValues(out, child, role);
    }
    return;
  }
  field.writePath(out);
  field.writeJson(out.text(ESPALIER_TEXT(" = ")), role);
  if (isPresent) writeMeta(out, field, ESPALIER_TEXT("unit"), ESPALIER_TEXT(" "));
  if (kUsesCollections && field.referred().mayRead(role)) {
    for (const Field& item : field.referred()) {
      if (item.id() == field.number()) writeLabelAfter(out, item);
    }
  }
  out.put('\n');
}

void writeResult(Writer& out, const Field& command) {
  const Field result = command.result();
  if (result.begin() != result.end()) return writeValues(out, result, Role::Admin);
  out.text(ESPALIER_TEXT("ok\n"));
}

void writeHelp(Writer& out, const Field& field, Role role) {
  if (field.parent()) {
    char text[Field::kMaxPath + 1];
    BufferWriter path(text);
    field.writePath(path);
    writeRow(out, field, path.view());
    writeMeta(out, field, ESPALIER_TEXT("description"), nullptr, ESPALIER_TEXT("\n"));
  } else {
    writeUsage(out);
  }
  if (isCollection(field)) writeItems(out, field);
  const Field parent = field.anyItem() ? field.anyItem() : field;
  if (parent.kind() == Kind::Array) return;
  for (const Field& member : parent) {
    if (member.isHidden() || isId(member) || !member.mayRead(role)) continue;
    writeRow(out, member, member.name(), field.parent() ? ESPALIER_TEXT("  ") : Text());
  }
  for (EntryLog log = EntryLog::first(); log; log = log.next()) {
    if (log.module() != field || !log.mayRead(role)) continue;
    writeName(out, log.name(), ESPALIER_TEXT("  "));
    out.text(ESPALIER_TEXT("a log\n"));
  }
}

void MemberLines::accept(char c) {
  const bool isText = inString_;
  if (c == '"' && !escaped_) inString_ = !inString_;
  escaped_ = isText && c == '\\' && !escaped_;
  if (!isText && (c == '{' || c == '[') && depth_++ == 0) {
    inKey_ = isObject_ = c == '{';
  } else if (!isText && ((c == '}' || c == ']') ? --depth_ == 0 : c == ',' && depth_ == 1)) {
    inKey_ = isObject_;
    out_.put('\n');
  } else if (inKey_ && !isText && c == ':') {
    inKey_ = false;
    out_.text(ESPALIER_TEXT(" = "));
  } else if (!inKey_ || c != '"') {
    out_.put(c);
  }
}

}  // namespace espalier::modules::console

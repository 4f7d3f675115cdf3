#include "reply.h"

#include "completion.h"
#include "items.h"
#include "listing.h"
#include "ring.h"
#include "words.h"

namespace espalier::modules::console {

Reply::Reply(const Call& call, Role role) : call_(&call), field_(call.field()), role_(role) {
  kind_ = call.answer() == Call::Answer::Value    ? Kind::Values
          : call.answer() == Call::Answer::Result ? Kind::Result
                                                  : Kind::Description;
  if (kUsesLogs && call.answer() == Call::Answer::Entries) {
    kind_ = Kind::Entries;
    logAt_ = call.entries().before;
    entriesLeft_ = call.entries().limit;
  }
  if (kind_ == Kind::Values && field_.kind() == Field::Kind::Group) seekValue();
  if (kind_ != Kind::Values || !(isCollection(call.field()) || isItem(call.field()))) return;
  seekValue();
  // Where there is no value to list, its JSON says so.
  if (done()) field_ = call.field();
  kind_ = Kind::Values;
}

Reply Reply::ofHelp(const Field& field, Role role) {
  Reply reply;
  reply.kind_ = Kind::Help;
  reply.field_ = field;
  reply.role_ = role;
  return reply;
}

Reply Reply::ofChoices(std::string_view line, Role role) {
  Reply reply;
  reply.kind_ = Kind::Choices;
  reply.line_ = line;
  reply.role_ = role;
  return reply;
}

Reply Reply::ofLog(LogLevel level) {
  Reply reply;
  reply.kind_ = Kind::Log;
  reply.level_ = level;
  reply.logAt_ = ring::first();
  reply.logEnd_ = ring::end();
  return reply;
}

void Reply::seekValue() {
  do {
    field_ = field_.nextEntity();
    if (!call_->field().contains(field_)) kind_ = Kind::None;
  } while (!done() && (field_.hasCommands() || !field_.mayRead(role_)));
}

void Reply::writeEntry(Writer& out) {
  logNext_ = call_->entries().log.writeEntry(out, logAt_);
  if (logNext_) out.put('\n');
  if (!logNext_ && logAt_ == call_->entries().before) out.text(ESPALIER_TEXT("no entries\n"));
}

void Reply::write(Writer& to) {
  Printable out(to);
  MemberLines members(out);
  // An item may have gone since the line was run.
  if (kind_ == Kind::Values && field_.presence() != Field::Presence::Gone) writeValues(out, field_, role_);
  if (kind_ == Kind::Result) writeResult(out, field_);
  if (kind_ == Kind::Description) call_->writeAnswer(members);
  if (kind_ == Kind::Help) writeHelp(out, field_, role_);
  if (kind_ == Kind::Choices) writeChoices(out, line_, role());
  if (kUsesLogs && kind_ == Kind::Entries) writeEntry(out);
  if (kind_ != Kind::Log) return;
  ring::Entry entry;
  logNext_ = logAt_;
  const bool isWanted = ring::read(logNext_, entry) && static_cast<int32_t>(logEnd_ - logNext_) >= 0;
  if (isWanted && entry.level <= level_) ring::writeEntry(out, entry);
}

void Reply::next() {
  if (kind_ == Kind::Values && field_ != call_->field()) return seekValue();
  logAt_ = logNext_;
  const bool isEntries = kUsesLogs && kind_ == Kind::Entries;
  if (isEntries ? !logAt_ || !--entriesLeft_ : static_cast<int32_t>(logEnd_ - logAt_) <= 0) kind_ = Kind::None;
}

}  // namespace espalier::modules::console

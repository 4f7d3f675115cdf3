#include "binder.h"

#include "../json/number_reader.h"
#include "item_secrets.h"
#include "kinds.h"
#include "marks.h"
#include "rules.h"
#include "value.h"

namespace espalier::core {
namespace {

uint32_t maskOf(const Field& field) { return field.mark() == Field::kUntracked ? 0 : uint32_t{1} << field.mark(); }

bool isNumeric(Kind kind) { return kind == Kind::Signed || kind == Kind::Unsigned || kind == Kind::Real; }

int optionNamed(const Field& choice, std::string_view word, bool anyCase) {
  int folded = -1;
  for (size_t i = 0; i < choice.count(); i++) {
    if (equals(optionAt(choice, i), word)) return static_cast<int>(i);
    if (anyCase && folded < 0 && equalsIgnoreCase(optionAt(choice, i), trimmed(word))) folded = static_cast<int>(i);
  }
  return folded;
}

}  // namespace

Place Place::member(const Field& child) const {
  const uint8_t* defaults = field->kind() == Kind::Group ? fallback : field->rule<uint8_t>();
  return {&child, value + child.offset(), defaults + child.offset()};
}

Place Place::item(size_t index) const {
  return {field->children(), value + index * field->children()->size(), nullptr};
}

void Binder::begin(const Place& place, Mode mode, Manner manner, Fault& fault) {
  place_ = place;
  fault_ = &fault;
  depth_ = 0;
  open_ = 0;
  skipping_ = false;
  mode_ = mode;
  manner_ = manner;
  marker_ = Marker::None;
}

size_t Binder::offsetOf(const Place& place) const {
  return static_cast<size_t>(place.value - areaOf(*place.field, schema.staged));
}

bool Binder::matchesSecrets(const Field& item) const {
  return item_secrets::applyTo(item) && manner_ != Manner::Stored;
}

bool Binder::accept(const Event& event) {
  open_ += nestingOf(event.token);
  if (skipping_) {
    skipping_ = open_ > 0;
    return true;
  }
  if (marker_ != Marker::None) return marker(event);
  if (event.token == Token::Key) return key(event.text);
  if (event.token == Token::Piece) return piece(event.text);
  if (event.token == Token::EndString) return endString();
  if (open_ >= 0) return value(event);

  open_ = 0;
  place_ = levels_[--depth_].place;
  if (event.token == Token::EndObject) return endObject();
  if (itemCount(*place_.field, place_.value) < place_.field->least()) return misfit();
  const Field& item = *place_.field->children();
  return (!matchesSecrets(item) || item_secrets::endArray(item, *fault_)) && done();
}

bool Binder::key(Text name) {
  Level& level = levels_[depth_ - 1];
  const Field& parent = *level.place.field;
  const Naming naming = manner_ == Manner::Strict    ? Naming::Exact
                        : manner_ == Manner::Lenient ? Naming::AnyCase
                                                     : Naming::Former;
  const Field* member = findMember(parent, name, naming, level.member);
  if (member && member->has(kPrivate) && manner_ != Manner::Stored) member = nullptr;
  if (member && member->has(parent.has(kConfig) || !parent.parent() ? kConfig
                            : parent.has(kDeferred)                 ? kState
                                                                    : kCall)) {
    level.member = member;
    place_ = level.place.member(*member);
    mode_ = level.mode;
    return true;
  }
  if (manner_ == Manner::Stored) return skipping_ = true;
  fault_->setAt(parent, offsetOf(level.place), 400,
                member ? ESPALIER_TEXT("is not a setting") : ESPALIER_TEXT("is not a known name"));
  fault_->extendPath(name);
  return false;
}

bool Binder::value(const Event& event) {
  if (depth_ && levels_[depth_ - 1].place.field->kind() == Kind::Array) {
    const Place& array = levels_[depth_ - 1].place;
    const size_t count = itemCount(*array.field, array.value);
    if (count == array.field->count()) {
      place_ = array;
      if (manner_ != Manner::Stored) return misfit();
      noteRejected(true);
      skipping_ = open_ > 0;
      return true;
    }
    place_ = array.item(count);
    memset(place_.value, 0, place_.field->size());
    mode_ = Mode::Replace;
  }
  const Field& field = *place_.field;
  const Kind kind = field.kind();
  if (manner_ == Manner::Stored && field.has(kEntity) && (mode_ == Mode::Replace || event.token == Token::Null)) {
    noteRejected(false);
  }
  if (event.token == Token::Null) return null();
  if (event.token == Token::Number) return number(event.number);
  if (event.token == Token::BeginObject) return beginObject();
  if (event.token == Token::BeginString) {
    textSize_ = 0;
    if (takesFlagList()) {
      setItemCount(field, place_.value, 0);
      return true;
    }
    const bool takesWord = kind == Kind::Choice || (manner_ == Manner::Lenient && kind < Kind::Choice);
    return kind == Kind::String || takesWord || misfit();
  }
  if (event.token == Token::BeginArray) {
    if (kind != Kind::Array) return misfit();
    isCollection(field) ? ItemList(field, schema.staged).clear() : setItemCount(field, place_.value, 0);
    levels_[depth_++] = {place_};
    open_ = 0;
    return true;
  }
  if (kind != Kind::Bool) return misfit();
  *place_.value = event.token == Token::True;
  return done();
}

bool Binder::null() {
  const Field& field = *place_.field;
  if (mode_ == Mode::Merge && depth_) {
    if (field.has(kNoDefault)) return misfit(ESPALIER_TEXT("has no default to return to"));
    resetValue(field, place_.value, place_.fallback, false);
    return true;
  }
  if (kUsesPersist && field.has(kState) && field.kind() == Kind::Real && !field.has(kNullable)) {
    // JSON has no other word for NaN.
    setNumber(field, place_.value, __builtin_nan(""));
    return done();
  }
  if (!field.has(kNullable)) return misfit();
  memset(place_.value, 0, field.size());
  done();
  setPresence(field, place_.value, Presence::Null);
  return true;
}

bool Binder::number(double number) {
  const Field& field = *place_.field;
  const bool asBool = field.kind() == Kind::Bool && manner_ == Manner::Lenient && (number == 0 || number == 1);
  if (!asBool && !(isNumeric(field.kind()) && numberFits(field, number))) return misfit();
  // -0 is written as 0, and so would be another value after a restart.
  setNumber(field, place_.value, number == 0 ? 0 : number);
  return done();
}

bool Binder::beginObject() {
  const Field& field = *place_.field;
  if (field.has(kSecret) && field.has(kConfig) && manner_ != Manner::Stored) {
    marker_ = Marker::Open;
    markerHasSet_ = false;
    return true;
  }
  if (!field.hasMembers()) return misfit();
  const Level* outer = depth_ ? &levels_[depth_ - 1] : nullptr;
  const bool isNewItem = outer && outer->place.field->kind() == Kind::Array;
  bool isNew = isNewItem || field.kind() == Kind::Command || presenceOf(field, place_.value) != Presence::Present;
  if (isNew && !isNewItem && mode_ == Mode::Replace && manner_ != Manner::Stored && field.has(kConfig)) {
    // Replacing the object around this one has removed it, in case it was left out. Its secrets are still in force.
    const uint8_t* live = areaOf(field) + offsetOf(place_);
    isNew = presenceOf(field, live) != Presence::Present;
    if (!isNew) memcpy(place_.value, live, field.width());
  }
  if (isNew) {
    flash::copy(place_.value, field.rule<uint8_t>(), field.width());
  } else if (mode_ == Mode::Replace && field.parent()) {
    // Not at the root: there, a module that is left out stays as it is.
    for (const Field& member : field) {
      if (!isPartOf(member, field)) continue;
      const Place inner = place_.member(member);
      resetValue(member, inner.value, inner.fallback, field.has(kConfig));
    }
  }
  const bool complete = isNew || mode_ == Mode::Replace || (outer && outer->complete && field.has(kNoDefault));
  if (matchesSecrets(field)) item_secrets::begin(field, place_.value);
  levels_[depth_++] = {place_, nullptr, 0, mode_, complete};
  open_ = 0;
  return true;
}

bool Binder::endObject() {
  const Level& level = levels_[depth_];
  for (const Field& member : *place_.field) {
    if (!level.complete || !member.has(kRequired) || (level.given & maskOf(member))) continue;
    if (manner_ == Manner::Stored && !member.has(kNoDefault)) continue;
    if (manner_ != Manner::Stored) place_ = level.place.member(member);
    return misfit(ESPALIER_TEXT("is required"));
  }
  if (!depth_ && matchesSecrets(*place_.field) && !item_secrets::endItem(*place_.field, place_.value, *fault_))
    return false;
  return done();
}

// `{"set": true}` or `{"set": false}` in the place of a secret, which then counts as left out. In an array's item,
// `from` may name the stored item whose secret it is.
bool Binder::marker(const Event& event) {
  const bool inItem = depth_ && matchesSecrets(*place_.field->parent());
  const bool isKey = marker_ == Marker::Open && event.token == Token::Key;
  if (isKey && equals(event.text, ESPALIER_TEXT("set"))) {
    marker_ = Marker::AfterSet;
  } else if (isKey && inItem && equals(event.text, ESPALIER_TEXT("from"))) {
    marker_ = Marker::AfterFrom;
  } else if (marker_ == Marker::AfterSet && (event.token == Token::True || event.token == Token::False)) {
    if (inItem) item_secrets::noteMarker(place_.value, event.token == Token::True);
    markerHasSet_ = true;
    marker_ = Marker::Open;
  } else if (inItem && marker_ == Marker::AfterFrom) {
    if (event.token != Token::Number || !item_secrets::copyFrom(*place_.field, place_.value, event.number))
      return misfit(ESPALIER_TEXT("needs the position of a stored item as its from"));
    marker_ = Marker::Open;
  } else if (marker_ == Marker::Open && markerHasSet_ && event.token == Token::EndObject) {
    marker_ = Marker::None;
  } else {
    return misfit();
  }
  return true;
}

bool Binder::takesFlagList() const { return kUsesFlags && manner_ == Manner::Lenient && place_.field->has(kFlags); }

bool Binder::takesLooseTime() const {
  return kUsesTimesOfDay && manner_ == Manner::Lenient && place_.field->has(kTimeOfDay);
}

// Ends one name in a list such as "mon, wed".
bool Binder::addFlag() {
  const Field& field = *place_.field;
  const std::string_view word = trimmed({word_, textSize_});
  textSize_ = 0;
  if (word.empty()) return true;
  const size_t count = itemCount(field, place_.value);
  const int index = optionNamed(*field.children(), word, true);
  if (index < 0 || count == field.count()) return misfit();
  place_.value[count] = static_cast<uint8_t>(index);
  setItemCount(field, place_.value, count + 1);
  return !isRepeat(place_.value, count) || misfit();
}

bool Binder::piece(std::string_view text) {
  for (size_t comma; takesFlagList() && (comma = text.find(',')) != text.npos; text.remove_prefix(comma + 1)) {
    if (!piece({text.data(), comma}) || !addFlag()) return false;
  }
  const bool isString = place_.field->kind() == Kind::String && !takesLooseTime();
  if (textSize_ + text.size() >= (isString ? place_.field->width() : sizeof word_)) return misfit();
  memcpy((isString ? reinterpret_cast<char*>(place_.value) : word_) + textSize_, text.data(), text.size());
  textSize_ += text.size();
  return true;
}

bool Binder::endString() {
  const Field& field = *place_.field;
  if (takesFlagList()) return addFlag() && (itemCount(field, place_.value) >= field.least() ? done() : misfit());
  if (takesLooseTime()) {
    if (!readTimeOfDay({word_, textSize_}, place_.value)) return misfit();
    textSize_ = field.width() - 1;
  }
  if (field.kind() == Kind::String) {
    memset(place_.value + textSize_, 0, field.width() - textSize_);
    return stringFits(field, stringIn(field, place_.value)) ? done() : misfit();
  }
  const std::string_view word(word_, textSize_);
  if (isNumeric(field.kind())) {
    double parsed = 0;
    return readNumber(trimmed(word), parsed) ? number(parsed) : misfit();
  }
  const int index = field.kind() == Kind::Choice
                        ? optionNamed(field, word, manner_ == Manner::Lenient)
                        : indexInList(ESPALIER_TEXT("off on 0 1 no yes false true"), trimmed(word));
  if (index < 0) return misfit();
  setNumber(field, place_.value, field.kind() == Kind::Choice ? index : index % 2);
  return done();
}

bool Binder::done() {
  setPresence(*place_.field, place_.value, Presence::Present);
  if (depth_ == 0) return true;
  Level& outer = levels_[depth_ - 1];
  if (outer.place.field->kind() == Kind::Array) {
    const size_t count = itemCount(*outer.place.field, outer.place.value);
    if (kUsesFlags && outer.place.field->has(kFlags) && isRepeat(outer.place.value, count))
      return misfit(ESPALIER_TEXT("is in the list twice"));
    setItemCount(*outer.place.field, outer.place.value, count + 1);
  } else {
    outer.given |= maskOf(*place_.field);
  }
  return true;
}

bool Binder::misfit(const char* message) {
  const Field& field = *place_.field;
  if (manner_ != Manner::Stored) {
    return fault_->setAt(field, offsetOf(place_), 400, message ? message : ESPALIER_TEXT("must be "),
                         message ? nullptr : field.expected());
  }
  // An item has no default. It is not counted, and so the next one takes its place.
  if (place_.fallback && field.kind() != Kind::Group) resetValue(field, place_.value, place_.fallback, false);
  noteRejected(true);
  skipping_ = open_ > 0;
  return true;
}

void Binder::noteRejected(bool rejected) {
  const Field* entity = place_.field;
  while (entity && !entity->has(kEntity | kCollection)) entity = entity->parent();
  if (entity) schema.notes[markOf(*entity, offsetOf(place_))] = rejected ? kRejected : 0;
}

}  // namespace espalier::core

#include "fields.h"

#include "calls/permissions.h"
#include "json/element.h"
#include "schema/value.h"
#include "schema/walk.h"

namespace espalier {
namespace {

static_assert(Field::kMaxPath == core::kMaxPath && Field::kMaxDepth == core::kMaxLevels);

constexpr core::Field kNoField ESPALIER_FLASH = {
    {}, {}, {}, {}, {}, {}, {}, {}, 0, 0, 0, 0, 0, core::kPrivate, core::Kind::Group, 0, 0};

/// Where `row` starts, given the offset of anything in it.
size_t startOf(const core::Field& row, size_t offset) {
  if (!row.parent()) return 0;
  if (core::isItemOrMember(row)) return core::offsetInSlot(row, core::slotOf(row, offset));
  const size_t outer = startOf(*row.parent(), offset);
  return row.parent()->kind() == core::Kind::Array ? offset - (offset - outer) % row.size() : outer + row.offset();
}

/// Removes and returns the first key or value of JSON members.
Text takeJson(Text& rest) {
  const size_t size = core::jsonElementSize(rest);
  const Text element = rest.first(size);
  rest = rest.from(size + 1);  // the tables have a comma after every member
  return element;
}

Text jsonMember(Text members, Text key) {
  while (!members.empty()) {
    const Text name = takeJson(members);
    const Text value = takeJson(members);
    if (core::equals(name.from(1).first(name.size() - 2), key)) return value;
  }
  return {};
}

}  // namespace

Text firmwareName() { return core::schema.name; }
Text firmwareVersion() { return core::schema.version; }

__attribute__((noinline)) const core::Field& Field::row() const { return row_ ? *row_ : kNoField; }
__attribute__((noinline)) bool Field::has(unsigned anyFlag) const { return row().has(anyFlag); }
const uint8_t* Field::value() const { return core::areaOf(row()) + static_cast<uint16_t>(offset_); }

Field Field::root() { return {core::schema.fields, 0}; }
Field Field::module() const { return row().parent() ? Field(&core::moduleField(row_->module()), 0) : Field(); }

Field Field::parent() const {
  const core::Field* above = row().parent();
  if (core::isItemMember(row())) return {above, core::offsetInSlot(*above, core::slotOf(*row_, offset_))};
  return {above, above ? startOf(*above, offset_) : 0};
}

Field Field::item() const {
  if (!core::isInItem(row())) return {};
  const core::Field& item = *core::collectionOf(*row_).children();
  return {&item, core::offsetInSlot(item, core::slotOf(*row_, offset_))};
}

uint32_t Field::id() const { return core::itemIdOf(row(), offset_); }

void Field::writeLabel(Writer& out) const {
  const Field own = item();
  if (!own) return;
  const size_t label = core::ruleOf(*own.row_->parent()).label;
  const core::Field& labelRow = core::schema.fields[label];
  const Text name = label ? Field(&labelRow, own.offset_ + labelRow.offset()).text() : Text();
  const Text title = ESPALIER_TEXT("title");
  if (name.empty()) (own.meta(title).empty() ? own.parent() : own).writeMeta(out, title);
  name.empty() ? out.put(' ').integer(id()) : out.text(name);
}

Field Field::anyItem() const { return row().kind() == core::Kind::Array ? Field(row_->children(), offset_) : Field(); }

Field Field::referred() const {
  if (!core::hasCollections() || kind() != Kind::Integer) return {};
  // State has no rules, and what lies in an entity no description.
  Text name = has(core::kRef) ? flash::load(row_->rule<core::RefRule>()->collection) : meta(ESPALIER_TEXT("ref"));
  if (!has(core::kRef) && !name.empty()) name = name.from(1).first(name.size() - 2);
  if (name.empty()) return {};
  for (const Field& member : module()) {
    if (core::equals(member.name(), name)) return member;
  }
  return {};
}

bool Field::contains(Field other) const {
  while (other && other != *this) other = other.parent();
  return static_cast<bool>(other);
}

size_t Field::index() const {
  const Field above = parent();
  if (core::isItem(*row_)) return core::ItemList(*above.row_).positionOf(core::slotOf(*row_, offset_));
  return above.row_->kind() == core::Kind::Array ? (offset_ - above.offset_) / row_->size()
                                                 : static_cast<size_t>(row_ - above.row_->children());
}

/// Whether or not it is there now. No field for a private member.
Field Field::child(size_t index) const {
  const bool isArray = row_->kind() == core::Kind::Array;
  const core::Field& inner = row_->children()[isArray ? 0 : index];
  if (inner.has(core::kPrivate)) return {};
  if (core::isItemMember(inner)) return {&inner, core::offsetInSlot(inner, core::slotOf(*row_, offset_))};
  return {&inner, offset_ + (isArray ? core::itemOffset(*row_, value(), index) : inner.offset())};
}

Field Field::childFrom(size_t index) const {
  const core::Field& own = row();
  const bool hasItems = own.kind() == core::Kind::Array && presence() == Presence::Present;
  const size_t count = hasItems ? core::itemCount(own, value()) : own.hasMembers() ? own.count() : 0;
  Field found;
  while (!found && index < count) found = child(index++);
  return found;
}

Field Field::nextSibling() const { return row().parent() ? parent().childFrom(index() + 1) : Field(); }

Field Field::find(std::string_view path) const {
  Field at = *this;
  while (at && !path.empty()) {
    const core::Field& own = *at.row_;
    const std::string_view name = core::takeUntil(path, '/');
    uint32_t index = UINT32_MAX;
    if (own.hasMembers()) {
      if (const core::Field* member = core::findMember(own, name, core::Naming::AnyCase))
        index = static_cast<uint32_t>(member - own.children());
    } else if (own.kind() != core::Kind::Array || !core::parseUnsigned(name, index)) {
      return {};
    } else if (core::isCollection(own)) {
      const core::ItemList list(own);
      index = static_cast<uint32_t>(list.positionOf(list.slotWith(index)));
    }
    at = index < own.count() ? at.child(index) : Field();
  }
  return at;
}

Field Field::nextEntity() const {
  const auto holdsEntities = [](const Field& field) {
    return field.kind() == Kind::Group || core::isCollection(field.row()) || core::isItem(field.row());
  };
  for (Field at = *this; at;) {
    Field next = holdsEntities(at) ? at.childFrom(0) : Field();
    for (; !next && at; at = at.parent()) {
      if (holdsEntities(at.parent())) next = at.nextSibling();
    }
    if (next.isEntity()) return next;
    at = next;
  }
  return {};
}

Field Field::result() const {
  return has(core::kHasResult) ? Field(row_->end(), offset_ + row_->end()->offset()) : Field();
}

Text Field::name() const { return row().name(); }

void Field::writePath(Writer& out) const {
  const auto isTop = [](const Field& field) { return !field.parent() || field == field.parent().result(); };
  if (isTop(*this)) return;
  const Field above = parent();
  above.writePath(out);
  if (!isTop(above)) out.put('/');
  row_->name() ? out.text(name()) : out.integer(static_cast<int64_t>(core::isItem(*row_) ? id() : index()));
}

Field::Kind Field::kind() const {
  if (core::isCollection(row())) return Kind::Collection;
  if (core::isItem(row())) return Kind::Item;
  const core::Kind stored = row().kind();
  if (stored == core::Kind::Group) {
    for (const core::Field* above = row_; above; above = above->parent()) {
      if (above->has(core::kEntity)) return Kind::Object;
    }
  }
  // The same order, with one kind for signed and unsigned integers.
  static_assert(static_cast<int>(Kind::Command) + 1 == static_cast<int>(core::Kind::Command));
  return static_cast<Kind>(static_cast<int>(stored) - (stored >= core::Kind::Unsigned));
}

bool Field::isEntity() const { return has(core::kEntity); }
bool Field::hasSettings() const { return has(core::kConfig); }
bool Field::hasState() const { return has(core::kState); }
bool Field::hasCommands() const { return has(core::kCall); }
bool Field::isSecret() const { return has(core::kSecret); }

bool Field::holdsSecret() const {
  if (const Field item = anyItem(); item && !isSecret()) return item.holdsSecret();
  for (const Field& member : *this) {
    if (member.holdsSecret()) return true;
  }
  return isSecret();
}

bool Field::isHidden() const { return has(core::kHidden); }
bool Field::isRequired() const { return has(core::kRequired); }
bool Field::mayBeMissing() const { return has(core::kOptional | core::kNullable); }

double Field::bound(bool upper) const {
  const core::Field& own = row();
  size_t count = upper ? own.count() : own.least();
  if (own.kind() == core::Kind::String) {
    const auto* rule = own.rule<core::StringRule>();
    count = upper ? own.width() - 1 : 0;
    const size_t stated = rule ? flash::load(upper ? rule->most : rule->least) : count;
    if (!upper || stated < count) count = stated;
  } else if (own.kind() != core::Kind::Array) {
    const auto* rule = own.kind() <= core::Kind::Real ? own.rule<core::NumberRule>() : nullptr;
    return rule ? flash::load(upper ? rule->most : rule->least) : upper ? __builtin_inf() : -__builtin_inf();
  }
  return static_cast<double>(count);
}

double Field::minimum() const { return bound(false); }
double Field::maximum() const { return bound(true); }

size_t Field::choiceCount() const { return row().kind() == core::Kind::Choice ? row_->count() : 0; }
Text Field::choice(size_t index) const { return index < choiceCount() ? core::optionAt(*row_, index) : Text(); }
Text Field::expectation() const { return row().expected(); }

Text Field::meta(Text key) const {
  const Text json = jsonMember(row().label(), key);
  return json.empty() ? jsonMember(row().about(), key) : json;
}

void Field::writeMeta(Writer& out, Text key) const {
  const Text json = meta(key);
  const size_t quotes = !json.empty() && json[0] == '"';
  for (size_t i = quotes; i + quotes < json.size(); i++) {
    // JSON.stringify escapes only quotes, backslashes and control characters.
    const bool isEscape = quotes && json[i] == '\\';
    const char c = json[i += isEscape];
    if (isEscape && c == 'u') i += 4;
    out.put(isEscape && core::isLetter(c) ? ' ' : c);
  }
}

bool Field::mayRead(Role role) const { return core::mayReadPath(row(), role) && core::permits(Access::State, role); }

bool Field::isStarted() const { return row_ && (!row_->parent() || core::schema.modules[row_->module()].started); }

Field::Presence Field::presence() const {
  if (!row_) return Presence::Gone;
  if (const Field above = parent()) {
    if (above.presence() != Presence::Present) return Presence::Gone;
    if (above.row_->kind() == core::Kind::Command && row_ != above.row_->end()) return Presence::Gone;
    if (above.row_->kind() == core::Kind::Array && index() >= core::itemCount(*above.row_, above.value()))
      return Presence::Gone;
  }
  static_assert(static_cast<int>(core::Presence::Present) + 1 == static_cast<int>(Presence::Present));
  return static_cast<Presence>(static_cast<int>(core::presenceOf(*row_, value())) + 1);
}

double Field::number() const {
  const bool isNumber = row().kind() <= core::Kind::Choice && presence() == Presence::Present;
  return isNumber ? core::numberIn(*row_, value()) : __builtin_nan("");
}

Text Field::text() const {
  if (presence() != Presence::Present || isSecret()) return {};
  if (row_->kind() == core::Kind::String) return core::stringIn(*row_, value());
  return choiceCount() ? choice(*value()) : Text();
}

void Field::writeJson(Writer& out, Role role) const {
  if (row().kind() == core::Kind::Command || presence() == Presence::Gone || !mayRead(role)) {
    out.text(ESPALIER_TEXT("null"));
  } else {
    const bool isResult = hasCommands() && kind() < Kind::Group;
    core::Walk(*row_, offset_, isResult ? core::View::Outcome : core::View::Values, role).writeAll(out);
  }
}

}  // namespace espalier

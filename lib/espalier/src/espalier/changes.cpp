#include "changes.h"

#include "calls/field_access.h"
#include "schema/marks.h"

// `schema.unsent` has a byte for each mark. The clients of /ws have its low bits, and listeners the rest.
namespace espalier {
namespace {

int listenerCount = 0;

}  // namespace

Result Changes::listen() {
  if (!mask_ && listenerCount == kMaxListeners) {
    return Result::failed(
        ESPALIER_TEXT("listeners to changes and clients of /ws are at most 8; lower ESPALIER_MAX_CLIENTS"));
  }
  if (!mask_) mask_ = static_cast<uint8_t>(0x80 >> listenerCount++);
  markAll();
  return Result::ok();
}

void Changes::markAll() {
  for (size_t i = 0; i < core::markCount(); i++) core::schema.unsent[i] |= mask_;
  cursor_ = 0;
}

void Changes::mark(Field entity) {
  if (!entity.isEntity() || entity.hasCommands()) return;
  core::schema.unsent[core::markOf(core::FieldAccess::row(entity), core::FieldAccess::offset(entity))] |= mask_;
}

Field Changes::next() {
  while (cursor_ < core::markCount()) {
    const size_t index = cursor_++;
    if (!(core::schema.unsent[index] & mask_)) continue;
    const core::ValueRef value = core::valueWith(index);
    const core::Field& row = *value.field;
    const Field field = core::FieldAccess::handle(row, value.offset);
    const bool isValue = row.has(core::kEntity) && !row.has(core::kCall | core::kPrivate) && value.exists();
    if ((isValue || core::isCollection(row)) && field.isStarted()) return field;
    core::schema.unsent[index] &= static_cast<uint8_t>(~mask_);
  }
  cursor_ = 0;
  return {};
}

void Changes::clear(Field field) {
  const core::Field& row = core::FieldAccess::row(field);
  const bool isValue = field.isEntity() && !field.hasCommands();
  if (isValue || core::isCollection(row)) {
    core::schema.unsent[core::markOf(row, core::FieldAccess::offset(field))] &= static_cast<uint8_t>(~mask_);
  } else if (field.kind() == Field::Kind::Group || core::isItem(row)) {
    for (const Field member : field) clear(member);
  }
}

}  // namespace espalier

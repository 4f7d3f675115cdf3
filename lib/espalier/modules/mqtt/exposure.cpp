#include "exposure.h"

#include <espalier/text.h>

namespace espalier::modules::mqtt {

bool isInModule(const Field& field, Text modules) { return text::indexInList(modules, field.module().name()) >= 0; }

bool holdsAdminOnly(const Field& field) {
  if (!field.mayRead(Role::Viewer)) return true;
  if (const Field item = field.anyItem()) return holdsAdminOnly(item);
  for (const Field& member : field) {
    if (holdsAdminOnly(member)) return true;
  }
  return false;
}

bool mayChange(const Field& field) {
  if (isInModule(field, ESPALIER_TEXT("auth network mqtt console telemetry update files"))) return false;
  if (field.kind() != Field::Kind::Command) return !holdsAdminOnly(field);
  // A factory reset would erase the accounts and the network settings.
  if (isInModule(field, ESPALIER_TEXT("system")) && text::equals(field.name(), ESPALIER_TEXT("factoryReset")))
    return false;
  // The result would be published.
  return !field.result() || !holdsAdminOnly(field.result());
}

bool isOffered(const Field& field) {
  return (field.isEntity() || isCollection(field)) && !field.isHidden() && !field.isSecret() &&
         field.mayRead(Role::Viewer) && !isInModule(field, ESPALIER_TEXT("auth mqtt"));
}

}  // namespace espalier::modules::mqtt

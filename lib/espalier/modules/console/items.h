#pragma once

#include <espalier/fields.h>

// Tests for collections, which a firmware without any leaves out together with what depends on them.
namespace espalier::modules::console {

inline bool isCollection(const Field& field) { return kUsesCollections && field.kind() == Field::Kind::Collection; }
inline bool isItem(const Field& field) { return kUsesCollections && field.kind() == Field::Kind::Item; }

/// An item's `id` is neither set nor shown as a value.
inline bool isId(const Field& member) {
  return kUsesCollections && isItem(member.parent()) && !member.isEntity() && member.kind() != Field::Kind::Group;
}

/// Whether it is a collection, or the root or a module with one.
inline bool leadsToCollection(const Field& field) {
  if (!kUsesCollections || field.kind() != Field::Kind::Group) return isCollection(field);
  for (const Field& member : field) {
    if (leadsToCollection(member)) return true;
  }
  return false;
}

inline bool hasCollections() { return kUsesCollections && leadsToCollection(Field::root()); }

}  // namespace espalier::modules::console

#pragma once

#include "../schema/schema.h"

// Which items a collection has is sent with its module's settings and with its state, after the items' values.
namespace espalier::core::live {

/// One client's view of the settings or the state of one module.
struct Part {
  size_t clientIndex;
  Role role;
  size_t module;
  bool isState;
};

void markListsUnsent(size_t clientIndex);
bool hasUnsentLists(const Part& part);
/// Writes `,"items":{…}` if there is a list that the client lacks.
void writeLists(Writer& out, const Part& part);

}  // namespace espalier::core::live

#pragma once

// The core in a test harness: a port made of static memory, driven by a script. harness.ts has the commands.

#include <espalier/http/exchange.h>

#include <string>
#include <vector>

namespace harness {

using Words = std::vector<std::string>;

/// What outlives a restart. Each boot is a child process, and this is shared between them.
struct Persistent {
  struct Slot {
    size_t size;
    char bytes[16384];
  } slots[8];
  struct File {
    char path[31];  // as long as SPIFFS allows; empty when there is no file
    size_t size;
    char bytes[32768];
  } files[96];
  size_t room;  // for the bytes of all files
  long closes;  // of files that were written
  bool isUnmounted;
  size_t nextCommand;
  long writes;  // erases, and bytes written
};
extern Persistent* persistent;

/// Faults strike when `persistent->writes` reaches these.
extern long cutAt, failAt, failUntil, flipAt;
/// One write. It does not return when the power is cut, and gives false when the flash fails.
bool flashStep();
extern long readsUntilMiss;
extern size_t slotCapacity;
extern uint64_t clockMs;
extern bool lockHeld;
extern bool isOnTrial;
extern int restarts;
extern char logged[4096];

/// Counts the allocations that happen while one exists.
struct InCore {
  InCore();
  ~InCore();
};
extern int allocations;

void watchFlashAndHeap();
[[noreturn]] void powerOff();

/// What an open request has been admitted as; for an empty id, an administrator.
espalier::core::Grant grantOf(const std::string& call);

std::string hexOf(std::string_view bytes);

/// Each returns false for a command that is not its own, and otherwise sets `answer` to JSON.
bool runRequestCommand(const Words& words, std::string& answer);
bool runFileCommand(const Words& words, std::string& answer);
bool runSocketCommand(const Words& words, std::string& answer);
bool runUnitCommand(const Words& words, std::string& answer);

}  // namespace harness

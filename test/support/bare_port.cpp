#include "bare_port.h"

#include <espalier/chip.h>
#include <espalier/files.h>
#include <espalier/live/sockets.h>

namespace espalier::port {

uint64_t uptimeMs() { return bare::clockMs; }
void sleepMs(uint32_t milliseconds) { bare::clockMs += milliseconds; }
bool lock(Mutex, uint32_t) { return true; }
void unlock(Mutex) {}
void restart() {}
void log(Text) {}
bool mayHaveFolder(const char*) { return true; }
SlotStore& slots() { return bare::store; }
// Joining is never asked for, but has to be linked as it is on a board.
void acceptSocket(Connection&) { core::live::addClient(1, {}); }
bool socketIsReady(size_t, uint32_t) { return true; }
void appendToMessage(char) {}
bool sendMessage(size_t, uint32_t) { return true; }
bool pingSocket(uint32_t client) {
  core::live::notePong(client);
  return true;
}
void dropSocket(uint32_t client) { core::live::removeClient(client); }

}  // namespace espalier::port

#ifndef BARE_PORT_HAS_FILES
bool espalier::listFolder(const char*, bool (*)(void*, const FolderEntry&), void*) { return false; }
bool espalier::removeFile(const char*) { return false; }
#endif
espalier::Text espalier::chipModel() { return "Bare"; }
uint32_t espalier::freeMemory() { return 0; }
uint32_t espalier::largestFreeBlock() { return 0; }

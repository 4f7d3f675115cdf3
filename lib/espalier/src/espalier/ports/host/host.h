#pragma once

#include <filesystem>

#include "../../http/admission.h"
#include "pipe.h"

namespace espalier::port {

/// The simulated flash, which is the working folder: the filesystem is `fs/` in it, and the slots are files beside.
inline std::filesystem::path hostPath(const char* devicePath) {
  const std::string path = std::string("fs") + devicePath;
#ifdef __cpp_lib_char8_t
  return std::u8string(path.begin(), path.end());
#else
  return std::filesystem::u8path(path);
#endif
}

/// Answers requests until Node has gone. It runs in a thread of its own, as the server does on an ESP32.
void serveRequests();

/// Takes what Node says about a WebSocket client. Null until the first has been accepted.
inline void (*handleSocketFrame)(Incoming type, uint32_t client, const core::Grant& grant) = nullptr;

}  // namespace espalier::port

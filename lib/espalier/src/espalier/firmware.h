#pragma once

#include <stdint.h>

#include "access.h"
#include "routing/method.h"

// The header of the generated arrays has the same definitions, so that it also works without this library.
#ifndef ESPALIER_ASSET_DEFINED
#define ESPALIER_ASSET_DEFINED
namespace espalier {
struct Asset {
  const char* path;
  const char* type;
  const char* etag;
  const uint8_t* data;
  uint32_t size;
  uint32_t flags;
};
extern const Asset assets[];
extern const uint32_t assetCount;
}  // namespace espalier
#endif

namespace espalier::core {

class Exchange;

/// The modules and their API. It is reached through this interface so that firmware without modules links none of it.
class Service {
 public:
  virtual void start() const = 0;
  virtual void loop() const = 0;
  /// Stores all that waits to be stored, under the lock. False when some of it could not be.
  virtual bool saveNow() const = 0;
  /// What the API makes of a path.
  struct Match {
    Method methods = Method::None;
    /// When nothing else wants the request. It also covers paths that only a body can complete.
    Method asLastResort = Method::None;
    Access access = Access::Public;
  };

  /// Takes the request's path apart, once, and keeps the parts in the exchange for the functions below.
  virtual Match resolve(Exchange& exchange) const = 0;
  /// Rewords a 404 or a 405 of a path that was meant for a value or a command.
  virtual void explain(Exchange& exchange) const = 0;
  /// Brings the copy of the state that reads see up to date. This and the next two run under the lock.
  virtual void publishState() const = 0;
  /// Makes a write the one that is under way. False when it has been refused, or has to wait for another.
  virtual bool takeTurn(Exchange& exchange) const = 0;
  virtual void feed(Exchange& exchange, std::string_view bytes) const = 0;
  /// For a read it runs under the data lock, and maybe not under the lock.
  virtual void finish(Exchange& exchange) const = 0;
  /// The exchange is over, answered or not.
  virtual void close(Exchange& exchange) const = 0;

 protected:
  ~Service() = default;
};

/// What the build put into this firmware. Generated code defines `firmware`.
struct Firmware {
  const Asset* assets;  // null when the app is on the filesystem
  const uint32_t* assetCount;
  const Service* service;  // null without modules
};
extern const Firmware firmware;

}  // namespace espalier::core

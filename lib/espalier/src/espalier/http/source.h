#pragma once

#include <stddef.h>
#include <stdint.h>

#include "connection.h"

namespace espalier::core {

/// A reply's body that is made as the connection takes it. It lives inside its Exchange, and is never destroyed.
class Source {
 public:
  /// Results of `read` besides a count, which is 0 at the end.
  static constexpr size_t kLater = SIZE_MAX;
  static constexpr size_t kBroken = SIZE_MAX - 1;

  virtual size_t read(char* buffer, size_t capacity) = 0;

 protected:
  ~Source() = default;
};

}  // namespace espalier::core

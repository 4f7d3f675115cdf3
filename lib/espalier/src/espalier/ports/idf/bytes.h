#pragma once

#include <stdlib.h>

#include <utility>

#include "../../text/writer.h"

namespace espalier::port {

/// A queue of bytes on the heap. Unlike a container, it does not restart the chip when there is no memory.
class Bytes final : public Writer {
 public:
  Bytes() = default;
  Bytes(const Bytes&) = delete;
  Bytes& operator=(Bytes&& other) noexcept {
    clear();
    state_ = std::exchange(other.state_, {});
    return *this;
  }
  ~Bytes() { clear(); }

  /// Whether a byte was left out for lack of memory.
  bool isCut() const { return state_.isCut; }
  bool empty() const { return state_.start == state_.end; }
  std::string_view view() const { return {state_.data + state_.start, state_.end - state_.start}; }
  char* data() { return state_.data + state_.start; }
  void drop(size_t count) { state_.start += count; }

  void clear() {
    free(state_.data);
    state_ = {};
  }

 private:
  static constexpr size_t kStep = 256;

  void accept(char c) override {
    if (!state_.isCut && state_.end % kStep == 0) {
      auto* grown = static_cast<char*>(realloc(state_.data, state_.end + kStep));
      if (grown) state_.data = grown;
      state_.isCut = !grown;
    }
    if (!state_.isCut) state_.data[state_.end++] = c;
  }

  struct {
    char* data;
    size_t start;
    size_t end;
    bool isCut;
  } state_{};
};

}  // namespace espalier::port

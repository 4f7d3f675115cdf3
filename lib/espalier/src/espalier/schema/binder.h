#pragma once

#include "../json/event.h"
#include "fault.h"

namespace espalier::core {

/// A value in the staged settings or among a command's arguments.
struct Place {
  const Field* field = nullptr;
  uint8_t* value = nullptr;
  const uint8_t* fallback = nullptr;  // its default, in flash; null for an item

  Place member(const Field& child) const;
  Place item(size_t index) const;
};

/// The staged settings of all modules.
inline Place stagedRoot() {
  return {&rootField(), static_cast<uint8_t*>(schema.staged), static_cast<const uint8_t*>(schema.defaults)};
}

/// Checks the events of one JSON value against a field and stores them in its place, as they arrive.
class Binder final : public EventSink {
 public:
  enum class Mode : uint8_t {
    Merge,    // JSON Merge Patch: what is left out stays, and null resets
    Replace,  // what is left out returns to its default, secrets excepted
  };
  enum class Manner : uint8_t {
    Strict,
    Lenient,  // takes "on", "21.5", "6:30", "mon,wed" and any letter case
    Stored,   // never fails: skips unknown keys, knows former names, and notes a misfit, which falls back alone
  };

  constexpr Binder() = default;

  void begin(const Place& place, Mode mode, Manner manner, Fault& fault);
  /// Changes the mode for the value after the key that was just given.
  void setMode(Mode mode) { mode_ = mode; }
  bool accept(const Event& event) override;

 private:
  struct Level {
    Place place;
    const Field* member = nullptr;  // the latest
    uint32_t given = 0;             // by Field::mark
    Mode mode = Mode::Merge;
    bool complete = false;  // its required members must be given
  };

  enum class Marker : uint8_t { None, Open, AfterSet, AfterFrom };

  bool key(Text name);
  bool value(const Event& event);
  bool null();
  bool beginObject();
  bool endObject();
  bool matchesSecrets(const Field& item) const;
  bool takesFlagList() const;
  bool takesLooseTime() const;
  bool addFlag();
  bool piece(std::string_view text);
  bool endString();
  bool number(double number);
  bool marker(const Event& event);
  bool done();
  bool misfit(const char* message = nullptr);
  void noteRejected(bool rejected);
  size_t offsetOf(const Place& place) const;

  Level levels_[kMaxLevels];
  Place place_;  // of the value that comes next or is being read
  Fault* fault_ = nullptr;
  size_t depth_ = 0;
  size_t textSize_ = 0;
  int open_ = 0;  // how deep the events are inside the present value, beyond the levels
  bool skipping_ = false;
  bool markerHasSet_ = false;
  Mode mode_ = Mode::Merge;
  Manner manner_ = Manner::Strict;
  Marker marker_ = Marker::None;
  char word_[64] = {};  // a choice, or a lenient boolean, number, time or flag
};

}  // namespace espalier::core

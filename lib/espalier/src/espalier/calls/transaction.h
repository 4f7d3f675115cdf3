#pragma once

#include "../json/reader.h"
#include "claims.h"
#include "resolution.h"

namespace espalier::core {

/// One write, the same for every transport: resolve, check, stage, store, notify. There is memory for one, so a writer
/// takes its turn from `claims`, begins, pushes the body as it arrives, and finishes.
///
/// All of it runs under the lock. What returns false leaves the reason in `fault`.
class Transaction {
 public:
  /// Whether a transport may set this value or run this command.
  using Filter = bool (*)(const Field& field, size_t offset);
  enum class ItemWrite : uint8_t { Add, Merge, Replace, Remove };

  constexpr Transaction() = default;

  /// Starts to set one value or to run a command. The body is JSON or, for people and for MQTT, a bare word such as
  /// `on`. A text takes a bare word as it is, unless the sender has `declaredJson`.
  void beginCall(const Resolution& resolution, bool declaredJson);
  /// Starts to write the settings of a module, or of all with the root. The body is a JSON object.
  void beginConfig(const Field& group, Binder::Mode mode);
  /// Starts to write the item that a path names, or to add one if it names the collection. The body is as above.
  bool beginItem(const Resolution& resolution, ItemWrite write);

  bool push(std::string_view bytes);

  /// Carries a call out, for a caller that `Resolution::access` admits. When a command answers later, the fault says so
  /// and this is called again.
  bool finishCall(Filter filter = nullptr);
  /// Stores the settings, or with `onlyChecks` stops before that. With a `resetMask` there is no body: those modules
  /// (a bit for each) return to their defaults, and nothing stays stored for them.
  bool finishConfig(uint32_t resetMask, bool onlyChecks);
  /// Likewise for an item, which `target` then is.
  bool finishItem(bool onlyChecks, Filter filter = nullptr);

  /// After a call: the value, group or command that was meant.
  const Target& target() const { return resolution_.target; }
  /// After a command: writes its result.
  void writeOutcome(Writer& out) const;

  /// Calls the handler of the command whose arguments are bound.
  Result invokeCommand();
  /// The command that answers later, if there is one.
  const Field* awaitedCommand() const {
    return body_ == Body::Bound && claims.hasWriter() ? &target().field() : nullptr;
  }

  /// A change by the firmware. It may come in the middle of a call, which goes on afterwards.
  Result edit(void (*change)(void* staged, void* context), void* context);
  Result eraseSettings();

  /// Asks one module's `check` about `copy`, which is the live or the staged settings.
  bool isAccepted(const Field& module, void* copy, Fault& refusal);

  Claims claims;

 private:
  enum class Body : uint8_t {
    Config,    // bound to the stage as it arrives
    Unknown,   // of a call, before its first character
    Json,      // of a call, on the tape
    Word,      // likewise
    Overflow,  // too large for the tape, which is refused once it is known what it was meant for
    Bound,     // a command has its arguments
  };

  bool pushToTape(char c);
  bool endBody();
  bool refuseBadJson();
  bool refuseOverflow();
  bool playWord(std::string_view word, const Field& field);
  bool playValue(const Envelope& envelope, size_t position);
  bool bind(Envelope& envelope);
  bool runCommand();
  bool passesFilter(Filter filter);
  void nameItems();
  Result takeStage();
  bool check(Fault& refusal, uint32_t resetMask);
  bool commit(Fault& refusal, uint32_t resetMask = 0, bool onlyChecks = false);

  Body body_ = Body::Unknown;
  ItemWrite itemWrite_ = ItemWrite::Add;
  bool namesPositions_ = false;  // as the body of a write to /api/config has them
  bool declaredJson_ = false;
  bool inModuleCode_ = false;  // guards against re-entry from a module's `check` or from an edit
  uint8_t markSize_ = 0;       // how much of a byte-order mark has been passed over
  Resolution resolution_;
  Tape tape_;
  JsonReader reader_{};

 public:
  Fault fault{};

 private:
  Binder binder_;
};

extern Transaction transaction;

}  // namespace espalier::core

#pragma once

#include "calls/claims.h"
#include "entry_log.h"
#include "fields.h"

// What a transport needs to offer the API. Use it from a module's `loop` or a route's handler, but not from a command
// or a check. See docs/module-interface.md.
namespace espalier {

namespace core {
class Resolution;
class Target;
}  // namespace core

/// Who has this token, which may be empty. Ask for every call, so that a token that has ended counts for nothing.
/// `address` is the peer's IPv4 address, by which wrong passwords are counted.
Caller identify(std::string_view token, uint32_t address = 0);

/// For what a transport offers beside calls, which check for themselves. `ByMethod` counts as `Admin`.
bool hasAccess(Role role, Access access);

/// Writes `{"code", "message", "path"}`, the error of every transport, with the code that the status has.
void writeError(Writer& out, int status, Text message, Text path = {});

/// A read, a write or a command, with the checks and answers of `/api/<path>`. It makes one call after the other.
///
///     if (call.write(path, payload, caller)) call.writeAnswer(out);  // otherwise again in the next loop()
class Call {
 public:
  /// Whether this transport may set the value or run the command. Asked once the field is known, however it was named.
  using Filter = bool (*)(const Field& field);

  enum class Answer : uint8_t {
    Error,
    Value,        // of `field()`
    Result,       // of the command `field()`
    Description,  // "info", a view such as "heating/entities", or a command that was read
    Entries,      // of a log, as `entries()` names them
  };

  /// The newest `limit` entries of a log that are below `before`.
  struct Entries {
    EntryLog log;
    uint8_t limit = 0;
    uint32_t before = 0;
  };

  /// There is room for one command's result. `Held` keeps other writers out after a command that has one, until
  /// `release` or this object's next call, so that a slow peer can take it in pieces.
  enum class Results : bool { Passing, Held };

  constexpr explicit Call(Results results = Results::Passing) : results_(results) {}
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  /// Always ends at once. The path "info" is `/api/info`, and an empty one is all modules.
  void read(std::string_view path, const Caller& caller);
  /// What `read` does for a log, with the query parameters of HTTP. The limit is 10 when it is empty, and at most 100.
  void readEntries(EntryLog log, const Caller& caller, std::string_view limit = {}, std::string_view before = {});

  /// Sets a value, runs a command, adds an item to a collection or changes one; the payload is what would be the body
  /// of a POST. Returns false while another writer has its turn or the command answers later: then call it again with
  /// the same arguments, or `release`. It gives up by itself after half a minute.
  bool write(std::string_view path, std::string_view payload, const Caller& caller, Filter filter = nullptr);
  /// Removes an item, and returns as `write` does. The answer is an empty `Result`. At a log's path it clears the log,
  /// and the filter is asked about its module.
  bool remove(std::string_view path, const Caller& caller, Filter filter = nullptr);

  /// Ends with an error of the transport's own.
  void refuse(int status, const char* message);

  /// Gives up a write that is under way, or a result that is held.
  void release();
  /// Whether the result is still held. Ask before each piece: a holder that falls silent loses it to other writers.
  bool holdResult();

  // These tell of the call that has ended. An error, and a result that is not held, last until the hook returns or any
  // other call is made. A value or a description lasts until this object's next call, and is written as it is by then.

  /// As over HTTP: 200, or 400 and up.
  int status() const { return status_; }
  Answer answer() const { return answer_; }
  /// After a success: the value, group or command that was meant.
  const Field& field() const { return field_; }
  const Entries& entries() const { return entries_; }
  /// After an error; otherwise empty.
  Text errorCode() const;
  Text errorMessage() const;
  Text errorPath() const;
  /// The seconds after which another try may succeed, or 0.
  uint16_t retryAfter() const;

  /// Leaves out of a value or a description what `role` may not read. If that is all of it, the answer is a refusal.
  void limitAnswerTo(Role role);
  /// The JSON that HTTP would send: the value with its description, a command's result, or the error.
  void writeAnswer(Writer& out) const;

 private:
  bool change(std::string_view path, std::string_view payload, const Caller& caller, Filter filter, bool removes);
  bool admit(const core::Resolution& resolution, bool reads, Role role);
  bool admitLog(EntryLog log, bool isAllowed, Role role);
  bool clearLog(EntryLog log, const Caller& caller, Filter filter);
  void writeEntries(Writer& out) const;
  void noteTarget(const core::Target& target);
  bool end(Answer answer);
  void refuseRole(Role role);

  Field field_;
  Entries entries_;
  core::Claim claim_;
  uint32_t request_ = 0;  // not 0 while a write is under way
  uint32_t beganAt_ = 0;
  uint16_t status_ = 0;
  Answer answer_ = Answer::Error;
  Results results_;
  Role role_ = Role::Guest;
  uint8_t view_ = 0;
};

}  // namespace espalier

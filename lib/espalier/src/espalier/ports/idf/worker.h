#pragma once

#include "session.h"

// The task that serves every borrowed connection in turn. To the core, it is the server's task.
namespace espalier::port {

/// What goes on over one connection.
class Job {
 public:
  /// What a job waits for. It also gets a turn every 10 ms.
  enum class Wait : uint8_t { ToReceive, ToSend, ForTime, Done };

  explicit Job(Session::Loan session) : session_(std::move(session)) {}
  virtual ~Job() = default;

  /// Does a little of what can be done without waiting.
  virtual Wait advance() = 0;

  Session* session() { return session_.get(); }

  Job* next = nullptr;

 protected:
  Session::Loan session_;
};

bool startWorker();

/// From the server's task.
void handToWorker(Session& session);

/// From the worker, which deletes the job when it is done. Null is ignored.
void addJob(Job* job);

}  // namespace espalier::port

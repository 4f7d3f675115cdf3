#pragma once

#include <memory>

#include "../../http/exchange.h"
#include "async_connection.h"

namespace espalier::port {

/// A request in progress. The request owns it, through its disconnect callback and its response.
struct Call : std::enable_shared_from_this<Call> {
  explicit Call(AsyncWebServerRequest& request) : connection(request), exchange(connection), next(first) {
    first = this;
  }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call() {
    Call** link = &first;
    while (*link != this) link = &(*link)->next;
    *link = next;
  }

  static Call* of(const AsyncWebServerRequest* request) {
    Call* call = first;
    while (call && &call->connection.request() != request) call = call->next;
    return call;
  }

  static inline Call* first = nullptr;

  AsyncConnection connection;
  core::Exchange exchange;
  Call* next;
};

}  // namespace espalier::port

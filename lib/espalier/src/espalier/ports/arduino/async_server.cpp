// Hands the requests of ESPAsyncWebServer to the core. All of it runs in the server's task.
#ifdef ARDUINO

#include <memory>

#include "../../../espalier.h"
#include "../../http/exchange.h"
#include "../../port.h"
#include "async_connection.h"
#include "board.h"

namespace espalier {
namespace port {
namespace {

// The server reads a body to its end before it answers. A refusal does not wait for more than this.
constexpr size_t kLongestDrain = 65536;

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

class ExchangeResponse final : public AsyncAbstractResponse {
 public:
  explicit ExchangeResponse(Call& call) : call_(call.shared_from_this()) {
    const core::Exchange& exchange = call.exchange;
    const bool known = exchange.length() != core::Exchange::kUnknownLength;
    _code = exchange.status();
    _contentLength = known ? exchange.length() : 0;
    _sendContentLength = known && _code != 204 && _code != 304;
    _chunked = !known && exchange.hasBody() && call.connection.request().version() > 0;
    call.connection.moveHeadersTo(*this);
  }

  // The server asks before each write, and closes the connection on false.
  bool _sourceValid() const override { return !broken_; }

  size_t _fillBuffer(uint8_t* buffer, size_t capacity) override {
    const size_t count = call_->exchange.read(reinterpret_cast<char*>(buffer), capacity);
    broken_ = count == core::Source::kBroken;
    return broken_ || count == core::Source::kLater ? RESPONSE_TRY_AGAIN : count;
  }

 private:
  std::shared_ptr<Call> call_;
  bool broken_ = false;
};

void answer(Call& call) {
  call.exchange.finish();
  if (call.exchange.status() == 101) return;  // acceptSocket() has given the request its response
  call.connection.request().send(new (std::nothrow) ExchangeResponse(call));
}

class CatchAll final : public AsyncWebHandler {
 public:
  bool canHandle(AsyncWebServerRequest* request) const override {
    // The server takes a form-typed body apart and decodes it, which would alter what `curl -d` sends. It decides so
    // from its stored type at the first byte of the body, which is after this call. The header itself stays.
    const_cast<String&>(request->contentType()) = "";
    const std::shared_ptr<Call> call(new (std::nothrow) Call(*request));
    if (!call) return true;
    if (request->multipart()) call->exchange.refuseAlteredBody();
    request->onDisconnect([call] {});
    return true;
  }

  void handleBody(AsyncWebServerRequest* request, uint8_t* data, size_t size, size_t index, size_t total) override {
    Call* call = Call::of(request);
    if (!call || request->isSent()) return;
    call->exchange.feed({reinterpret_cast<const char*>(data), size});
    if (!call->exchange.answered() || call->exchange.status() < 400) return;
    if ((total ? total - index - size : index) <= kLongestDrain) return;
    request->pause();  // a paused request is answered at once by send()
    answer(*call);
  }

  void handleRequest(AsyncWebServerRequest* request) override {
    if (request->isSent()) return;
    if (Call* call = Call::of(request)) return answer(*call);
    request->send(503);
  }
};

}  // namespace

void log(Text line) {
  for (size_t i = 0; i < line.size(); i++) Serial.write(static_cast<uint8_t>(line[i]));
  Serial.println();
}

}  // namespace port

void begin(AsyncWebServer& server) {
  port::prepareBoard();
  core::start();
  server.addHandler(new port::CatchAll);
}

void begin() {
  static AsyncWebServer server(80);
  begin(server);
  server.begin();
}

}  // namespace espalier

#endif

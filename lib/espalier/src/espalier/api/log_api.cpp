#include "log_api.h"

#include "../calls/lifecycle.h"
#include "../logs/page.h"
#include "../logs/recorder.h"
#include "../sync/locks.h"
#include "steps.h"

namespace espalier::core {
namespace {

constexpr uint32_t kUsualPageSize = 100;

/// A source is never destroyed, so it has a file open only while it is read.
class LogSource final : public Source {
 public:
  explicit LogSource(const logs::Page& page) : page_(page), readAt_(nowMs()) {}

  size_t read(char* buffer, size_t capacity) override {
    constexpr uint32_t kLongestBusyMs = 5000;
    if (page_.done()) return 0;
    const DataLock lock;
    if (!filesystemIsReady()) return nowMs() - readAt_ < kLongestBusyMs ? kLater : kBroken;
    readAt_ = nowMs();
    logs::EntryFinder finder(page_.log());
    const size_t size = steps_.read(page_, buffer, capacity, finder);
    // A download that lacks entries must not look whole.
    return finder.hasFailed() ? kBroken : size;
  }

 private:
  logs::Page page_;
  StepReader steps_;
  uint32_t readAt_;
};

void beginCsv(Response& response, const Log& log) {
  char disposition[kMaxPath];
  BufferWriter out(disposition);
  log.writePath(out.text(ESPALIER_TEXT("attachment; filename=\"")), '-').text(ESPALIER_TEXT(".csv\""));
  response.header(ESPALIER_TEXT("Content-Disposition"), out.view());
  response.header(ESPALIER_TEXT("Cache-Control"), ESPALIER_TEXT("no-store"));
  response.begin(200, ESPALIER_TEXT("text/csv; charset=utf-8"));
}

bool readPage(Exchange& exchange, Log& log, Fault& fault) {
  port::Connection& connection = exchange.connection();
  const logs::Page::Parameters parameters{connection.query(ESPALIER_TEXT("limit")),
                                          connection.query(ESPALIER_TEXT("before")),
                                          connection.query(ESPALIER_TEXT("format"))};
  logs::Page page;
  if (!page.begin(log, parameters, kUsualPageSize, fault)) return false;
  page.isCsv() ? beginCsv(exchange.response(), log) : static_cast<void>(exchange.response().json());
  exchange.stream<LogSource>(Exchange::kUnknownLength, page);
  return true;
}

bool clearLog(Exchange& exchange, Log& log, Fault& fault) {
  // Whoever names a part of the log, or asks for a trial, does not mean all of it.
  for (const char* name : {ESPALIER_TEXT("before"), ESPALIER_TEXT("limit"), ESPALIER_TEXT("check")}) {
    if (!exchange.connection().query(name).empty())
      return fault.set(400, ESPALIER_TEXT("DELETE clears the whole log, and takes no "), name);
  }
  if (!logs::clear(log, fault)) return false;
  exchange.response().json().put('{').put('}');
  return true;
}

}  // namespace

void answerLog(Exchange& exchange, Log& log) {
  Fault fault;
  const auto answer = exchange.connection().method() == Method::Delete ? clearLog : readPage;
  if (!isStarted(moduleField(log.entry->module()), fault) || !answer(exchange, log, fault))
    exchange.error(fault.status, fault.code, fault.message, fault.path);
}

}  // namespace espalier::core

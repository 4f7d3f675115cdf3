#include "http_api.h"

#include <utility>

#include "../calls/info.h"
#include "../calls/lifecycle.h"
#include "../calls/scheduler.h"
#include "../calls/transaction.h"
#include "../http/exchange.h"
#include "../live/changes.h"
#include "../live/history.h"
#include "../live/history_file.h"
#include "../live/sockets.h"
#include "../logs/page.h"
#include "../logs/recorder.h"
#include "../storage/persist.h"
#include "../storage/settings.h"
#include "../storage/store.h"
#include "../sync/locks.h"
#include "log_api.h"
#include "sources.h"

namespace espalier::core {

const HttpApi httpApi;

namespace {

/// A path under /api, or /ws, taken apart.
struct Endpoint {
  enum Kind : uint8_t { Info, JsonSchema, OpenApi, Config, Entity, Entries, Socket, None };

  explicit Endpoint(std::string_view path) {
    if (path.size() > 1 && path.back() == '/') path.remove_suffix(1);
    if (equals(path, ESPALIER_TEXT("/ws"))) kind = Socket;
    if (!takeUntil(path, '/').empty() || !equals(takeUntil(path, '/'), ESPALIER_TEXT("api"))) return;
    const std::string_view rest = path;
    const int position =
        indexInList(ESPALIER_TEXT("info schema openapi.json config.json config"), takeUntil(path, '/'));
    if (hasLogs()) entries = logs::find(rest);
    if (hasLogs() && entries) {
      kind = Entries;
    } else if (position < 0) {
      kind = Entity;
      resolution = Resolution(rest);
      if (isItemRoute()) group = &moduleField(resolution.target.field().module());
    } else if (path.empty()) {
      kind = position < Config ? static_cast<Kind>(position) : Config;
    } else if (position > Config) {
      group = findMember(rootField(), path, Naming::Exact);
      if (group && group->has(kConfig)) kind = Config;
    }
  }

  bool isItemRoute() const {
    return kUsesCollections && kind == Entity && resolution.isComplete() && resolution.target.isItemRoute();
  }
  Log* log() const { return kUsesLogs ? entries : nullptr; }

  Kind kind = None;
  const Field* group = &rootField();  // of Config and of an item
  Log* entries = nullptr;             // of Entries
  Resolution resolution;              // of Entity
};

void answerFault(Exchange& exchange, const Fault& fault = transaction.fault) {
  if (ResultAccess::isLater(fault.status)) return;
  exchange.retryAfter(fault.retryAfter);
  exchange.error(fault.status, fault.code, fault.message, fault.path);
}

void answerWalk(Exchange& exchange, const Walk& walk, int status = 200) {
  transaction.claims.release(exchange.claim);
  exchange.response().json(status);
  exchange.stream<WalkSource>(Exchange::kUnknownLength, walk);
  if (!exchange.prefetch()) transaction.claims.beginLongRead(exchange.claim);
}

void answerDocument(Exchange& exchange, const Document& stored) {
  const Document document = flash::load(stored);
  exchange.response().json();
  exchange.stream<DocumentSource>(document.size, document);
}

void answerConfig(Exchange& exchange, const Field& group) {
  if (!exchange.isCached(settings::Tag(group, exchange.role()).text))
    answerWalk(exchange, {group, 0, View::Config, exchange.role()});
}

uint32_t modulesToReset(const Field& group) {
  return group.parent() ? uint32_t{1} << group.module() : ~schema.keptOnReset;
}

bool beginItemWrite(Exchange& exchange, const Resolution& resolution) {
  using ItemWrite = Transaction::ItemWrite;
  const Method method = exchange.connection().method();
  const ItemWrite write = method == Method::Delete ? ItemWrite::Remove
                          : method == Method::Put  ? ItemWrite::Replace
                                                   : ItemWrite::Merge;
  if (!transaction.beginItem(resolution, write)) answerFault(exchange);
  return !exchange.answered();
}

void finishItemWrite(Exchange& exchange, bool adds, bool onlyChecks) {
  if (!transaction.finishItem(onlyChecks)) return answerFault(exchange);
  if (onlyChecks) return settings::writePreview(exchange.response().json());
  if (exchange.connection().method() == Method::Delete) return transaction.writeOutcome(exchange.response().json());
  live::publishState();
  answerWalk(exchange, transaction.target().walk(Role::Admin), adds ? 201 : 200);
}

void finishWrite(Exchange& exchange, const Endpoint& endpoint) {
  const bool onlyChecks = !exchange.connection().query(ESPALIER_TEXT("check")).empty();
  if (endpoint.kind == Endpoint::Config) {
    const Field& group = *endpoint.group;
    const bool resets = exchange.connection().method() == Method::Delete;
    if (!transaction.finishConfig(resets ? modulesToReset(group) : 0, onlyChecks)) return answerFault(exchange);
    return onlyChecks ? settings::writePreview(exchange.response().json()) : answerConfig(exchange, group);
  }
  if (endpoint.isItemRoute()) return finishItemWrite(exchange, !endpoint.resolution.target.id(), onlyChecks);
  if (onlyChecks) return exchange.response().error(400, ESPALIER_TEXT("only /api/config can check without writing"));
  if (!transaction.finishCall()) return answerFault(exchange);
  if (transaction.target().isCommand()) return transaction.writeOutcome(exchange.response().json());
  live::publishState();  // the body may only have named a value of the state
  answerWalk(exchange, transaction.target().walk(Role::Admin));
}

// The transaction's fault may be in use. Not inline, so that this one is not on the stack during a save.
__attribute__((noinline)) void answerEntity(Exchange& exchange, const Resolution& resolution) {
  if (Fault fault; !resolution.isAvailable(fault, StateCopy::Published)) return answerFault(exchange, fault);
  answerWalk(exchange, resolution.target.walk(exchange.role()));
}

void upgrade(Exchange& exchange) {
  port::Connection& connection = exchange.connection();
  if (connection.method() != Method::Get ||
      !equalsIgnoreCase(connection.header(ESPALIER_TEXT("Upgrade")), ESPALIER_TEXT("websocket"))) {
    return exchange.error(400, ESPALIER_TEXT("not_upgraded"), ESPALIER_TEXT("connect to this path with a WebSocket"),
                          {});
  }
  exchange.response().send(101);
  port::acceptSocket(connection);
}

bool saveDue(persist::Tick tick) {
  if (tick.isEmpty()) return true;
  if (kUsesSavedHistories) live::sampleHistories();
  live::publishState();
  // The histories first. After a power cut between the two, a value saved later would end an interval that is over.
  const bool hasHistories = !kUsesSavedHistories || live::saveHistories(tick);
  return persist::save(tick) && hasHistories;
}

bool isRead(Exchange& exchange) { return includes(Method::Get | Method::Head, exchange.connection().method()); }

}  // namespace

void HttpApi::start() const {
  startModules();
  if (kUsesSavedHistories && persist::isInUse()) live::loadHistories();
  live::publishState();
}

void HttpApi::loop() const {
  transaction.claims.beginPass();
  // Reads have to see what requests and their changes have led to, before a module can block.
  const bool notified = notifyModules();
  if (std::exchange(demand.hasRun, false) || notified) live::publishState();
  runModules(live::clientsLag());
  if (hasLogs()) logs::poll();
  live::push();
  if (persist::isInUse()) saveDue(persist::Tick::next());
  store::tidy();
  transaction.claims.endPass();
}

bool HttpApi::saveNow() const {
  const bool logsAreSaved = !hasLogs() || logs::saveAll();
  return (!persist::isInUse() || saveDue(persist::Tick::all())) && logsAreSaved;
}

void HttpApi::close(Exchange& exchange) const { transaction.claims.release(exchange.claim); }

Service::Match HttpApi::resolve(Exchange& exchange) const {
  constexpr Method kCalls = Method::Post | Method::Put;
  const Endpoint& endpoint = *new (&exchange.resolved<Endpoint>()) Endpoint(exchange.connection().path());
  if (endpoint.kind == Endpoint::None) return {};
  if (endpoint.kind == Endpoint::Config)
    return {Method::Get | kCalls | Method::Patch | Method::Delete, Method::None, Access::ByMethod};
  if (const Log* log = endpoint.log())
    return {Method::Get | Method::Delete, Method::None, isRead(exchange) ? log->accessToRead() : Access::Admin};
  if (endpoint.kind != Endpoint::Entity) return {Method::Get, Method::None, Access::State};

  const Resolution& resolution = endpoint.resolution;
  const Target& target = resolution.target;
  const Access access = resolution.access(isRead(exchange));
  if (!resolution.isComplete()) return {Method::None, resolution.isCompletable() ? kCalls : Method::None, access};
  if (!target.field().parent()) return {Method::Post, Method::None, access};
  if (endpoint.isItemRoute()) {
    const Method methods = Method::Get | (target.id() ? kCalls | Method::Patch | Method::Delete : Method::Post);
    return {methods, methods, access};
  }
  const Method writes = target.isOpenGroup()                        ? Method::Post
                        : target.isCommand() || target.isWritable() ? kCalls
                                                                    : Method::None;
  // A module with no values and no commands leaves its paths to its own routes.
  const bool isEmpty = moduleField(target.field().module()).count() == 0;
  return {isEmpty ? Method::None : Method::Get | writes, Method::Get | writes, access};
}

void HttpApi::explain(Exchange& exchange) const {
  const Endpoint& endpoint = exchange.resolved<Endpoint>();
  Fault fault;
  if (endpoint.kind != Endpoint::Entity || endpoint.resolution.isRouted(isRead(exchange), fault)) return;
  if (fault.status == exchange.status()) exchange.error(fault.status, fault.code, fault.message, fault.path);
}

void HttpApi::publishState() const { live::publishState(); }

bool HttpApi::takeTurn(Exchange& exchange) const {
  if (exchange.resolved<Endpoint>().log()) return true;  // clearing it is no transaction
  if (exchange.claim.ticket) {
    if (!transaction.claims.continueWrite(exchange.claim)) exchange.giveUp();
    return !exchange.answered();
  }
  if (!transaction.claims.beginWrite(exchange.claim, exchange.waitingSince())) return false;
  const Endpoint& endpoint = exchange.resolved<Endpoint>();
  port::Connection& connection = exchange.connection();
  if (endpoint.kind == Endpoint::Entity && !endpoint.isItemRoute()) {
    const bool isJson = contains(connection.header(ESPALIER_TEXT("Content-Type")), ESPALIER_TEXT("json"));
    transaction.beginCall(endpoint.resolution, isJson);
    return true;
  }
  const std::string_view condition = connection.header(ESPALIER_TEXT("If-Match"));
  if (!condition.empty() && !listsTag(condition, settings::Tag(*endpoint.group, exchange.role()).text, false)) {
    exchange.response().error(412, ESPALIER_TEXT("the settings have changed since you read them; read them again"));
    return false;
  }
  if (endpoint.isItemRoute()) return beginItemWrite(exchange, endpoint.resolution);
  transaction.beginConfig(*endpoint.group,
                          connection.method() == Method::Put ? Binder::Mode::Replace : Binder::Mode::Merge);
  return true;
}

void HttpApi::feed(Exchange& exchange, std::string_view bytes) const {
  if (exchange.connection().method() != Method::Delete && !transaction.push(bytes)) answerFault(exchange);
}

void HttpApi::finish(Exchange& exchange) const {
  const Endpoint& endpoint = exchange.resolved<Endpoint>();
  if (Log* log = endpoint.log()) return answerLog(exchange, *log);
  if (!isRead(exchange)) return finishWrite(exchange, endpoint);
  if (endpoint.kind == Endpoint::Socket) return upgrade(exchange);
  if (endpoint.kind == Endpoint::Info) return writeInfo(exchange.response().json(), exchange.role());
  if (endpoint.kind == Endpoint::JsonSchema) return answerDocument(exchange, *schema.jsonSchema);
  if (endpoint.kind == Endpoint::OpenApi) return answerDocument(exchange, *schema.openApi);
  if (endpoint.kind == Endpoint::Entity) return answerEntity(exchange, endpoint.resolution);
  answerConfig(exchange, *endpoint.group);
}

}  // namespace espalier::core

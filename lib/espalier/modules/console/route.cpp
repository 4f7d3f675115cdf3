#include "route.h"

#include <espalier/text.h>

#include "completion.h"
#include "shell.h"

namespace espalier::modules::console {
namespace {

/// A request that waits is asked again twice a second or more, unless its client has gone or a module blocks.
constexpr uint32_t kAbandonedMs = 2000;
constexpr uint32_t kLongestTurnMs = 100;

// Of the one request whose write is under way.
Call waitingCall;
uint32_t waitingRequest = 0;
uint32_t silentMs = 0;

Writer& beginText(Response& response) { return response.begin(200, ESPALIER_TEXT("text/plain; charset=utf-8")); }

bool writes(std::string_view text) { return isWrite(Line(text).verb) && text.find('\n') == std::string_view::npos; }

shell::Step runInTurn(std::string_view text, Call& call, Reply& reply) {
  if (text.find('\n') != std::string_view::npos) return shell::refuse(call, 400, ESPALIER_TEXT("send one line"));
  const Caller asking = caller();
  if (&call != &waitingCall) return shell::run(text, asking, false, call, reply);
  if (waitingRequest && waitingRequest != asking.request) {
    if (silentMs < kAbandonedMs) return shell::Step::Waiting;
    waitingCall.release();
  }
  const shell::Step step = shell::run(text, asking, false, waitingCall, reply);
  waitingRequest = step == shell::Step::Waiting ? asking.request : 0;
  silentMs = 0;
  return step;
}

void answerTab(Response& response, std::string_view text) {
  const Completion completion = complete(text, caller().role);
  text.remove_suffix(completion.replaced);
  Writer& out = beginText(response).text(text).text(completion.text).put('\n');
  if (completion.choices > 1)
    Reply::ofChoices({text.data(), text.size() + completion.replaced}, caller().role).write(out);
}

void answerRefusal(Response& response, const Call& call) {
  char seconds[8];
  BufferWriter(seconds).integer(call.retryAfter());
  if (call.retryAfter()) response.header(ESPALIER_TEXT("Retry-After"), seconds);
  call.writeAnswer(response.json(call.status()));
}

}  // namespace

void ageWaitingRequest(uint32_t passedMs) {
  if (silentMs < kAbandonedMs) silentMs += passedMs < kLongestTurnMs ? passedMs : kLongestTurnMs;
}

void runLine(Request& request, Response& response) {
  std::string_view text = request.body();
  if (text::startsWith(text, ESPALIER_TEXT("\xEF\xBB\xBF"))) text.remove_prefix(3);
  // With a key, the answer is what a terminal would show, after a first line that is for its input or its history.
  const std::string_view key = request.query(ESPALIER_TEXT("key"));
  if (text::equals(key, ESPALIER_TEXT("Tab"))) return answerTab(response, text);

  text = text::trimmed(text);
  Call passingCall;
  Call& call = writes(text) ? waitingCall : passingCall;
  Reply reply;
  const shell::Step step = runInTurn(text, call, reply);
  if (step == shell::Step::Waiting) return response.later();
  Writer& out = beginText(response);
  if (!key.empty()) out.text(Text(text).first(secretAt(text))).put('\n');
  for (; !reply.done(); reply.next()) reply.write(out);
  if (step == shell::Step::Replied || (step == shell::Step::Unknown && shell::passOn(text, caller(), call, out)))
    return;
  key.empty() ? answerRefusal(response, call) : shell::writeRefusal(out, call);
}

}  // namespace espalier::modules::console

#ifdef ESPALIER_SIM

#include "node_call.h"

#include <stdio.h>
#include <stdlib.h>

#include <mutex>

#include "pipe.h"

namespace espalier::port {

// These frames have a pipe of their own in each direction, so that a call can be made while a request is being served.
std::vector<std::string> callNode(std::string_view service, std::initializer_list<std::string_view> arguments) {
  static std::mutex turn;
  static FILE* const questions = fdopen(3, "wb");
  static FILE* const answers = fdopen(4, "rb");
  const std::lock_guard<std::mutex> guard(turn);

  OutgoingFrame question(Outgoing::Ready, static_cast<uint32_t>(arguments.size()));
  question.text(service);
  for (const std::string_view argument : arguments) question.text(argument);
  question.sendTo(questions);

  IncomingFrame answer;
  if (!answer.receive(answers)) _Exit(0);
  answer.number();
  std::vector<std::string> results(answer.number());
  for (std::string& result : results) result = answer.text();
  return results;
}

}  // namespace espalier::port

#endif

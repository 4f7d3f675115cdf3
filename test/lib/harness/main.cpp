// Reads a script: a command on each line, its words in hexadecimal. Writes a line of JSON for each.
#include <espalier/device.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <iostream>

#include "harness.h"

namespace harness {

std::string hexOf(std::string_view bytes) {
  std::string hex = "\"x";
  for (const unsigned char c : bytes) hex += {"0123456789abcdef"[c >> 4], "0123456789abcdef"[c & 15]};
  return hex + '"';
}

static std::vector<std::string> script;

static Words wordsOf(const std::string& line) {
  Words words(1);
  for (size_t i = 0; i < line.size(); i++) {
    if (line[i] == ' ') {
      words.emplace_back();
    } else {
      words.back() += static_cast<char>(espalier::core::hexValue(line[i]) * 16 + espalier::core::hexValue(line[i + 1]));
      i++;
    }
  }
  return words;
}

// What was to happen before the next start gets no answer.
void powerOff() {
  puts("\"off\"");
  while (wordsOf(script.at(persistent->nextCommand++))[0] != "power-off") puts("\"off\"");
  puts("null");
  fflush(stdout);
  _exit(0);
}

static std::string describeBoard() {
  std::string json = "{\"writes\":" + std::to_string(persistent->writes) + ",\"restarts\":" + std::to_string(restarts) +
                     ",\"log\":" + hexOf(logged) + ",\"slots\":[";
  for (const auto& slot : persistent->slots) json += hexOf({slot.bytes, slot.size}) + ",";
  json.back() = ']';
  return json + "}";
}

static std::string run(const Words& words) {
  const std::string& command = words[0];
  const auto number = [&words](size_t index) { return std::stol(words.at(index)); };
  std::string answer = "null";
  if (command == "start") {
    const InCore inCore;
    espalier::core::start();
  } else if (command == "loop") {
    const InCore inCore;
    for (long turn = number(1); turn > 0; turn--, clockMs += number(2)) espalier::loop();
  } else if (command == "slot") {
    auto& slot = persistent->slots[number(1)];
    slot.size = words[2].copy(slot.bytes, sizeof slot.bytes);
  } else if (command == "board") {
    answer = describeBoard();
  } else if (command == "cut") {
    cutAt = persistent->writes + number(1);
  } else if (command == "flip") {
    flipAt = persistent->writes + number(1);
  } else if (command == "miss") {
    readsUntilMiss = number(1);
  } else if (command == "fail") {
    failAt = persistent->writes + number(1);
    failUntil = failAt + number(2);
  } else if (command == "capacity") {
    slotCapacity = number(1);
  } else if (command == "trial") {
    isOnTrial = number(1);
  } else if (command == "hold") {
    lockHeld = number(1);
  } else if (command != "power-off" && !runRequestCommand(words, answer) && !runSocketCommand(words, answer) &&
             !runUnitCommand(words, answer) && !runFileCommand(words, answer)) {
    abort();
  }
  return answer;
}

[[noreturn]] static void runUntilPowerOff() {
  for (bool on = true; on && persistent->nextCommand < script.size();) {
    const Words words = wordsOf(script[persistent->nextCommand++]);
    puts(run(words).c_str());
    on = words[0] != "power-off";
  }
  fflush(stdout);
  if (allocations) fprintf(stderr, "the core allocated %d times\n", allocations);
  _exit(allocations != 0);
}

}  // namespace harness

int main() {
  using namespace harness;
  for (std::string line; std::getline(std::cin, line);) script.push_back(line);
  persistent = static_cast<Persistent*>(
      mmap(nullptr, sizeof(Persistent), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
  persistent->room = 1 << 20;
  watchFlashAndHeap();
  int status = 0;
  while (status == 0 && persistent->nextCommand < script.size()) {
    if (fork() == 0) runUntilPowerOff();
    wait(&status);
  }
  _exit(status != 0);
}

#include <espalier/live/history_file.h>
#include <espalier/live/saved_history.h>
#include <espalier/storage/data_files.h>

#include "../support/bare_port.h"
#include "target.h"

namespace {

/// The samples as the file has them.
std::string samplesOf(const espalier::core::History& history) {
  std::string text;
  for (uint32_t number = history.oldest(); number != history.taken; number++) {
    char word[32];
    espalier::core::BufferWriter(word).number(history.sample(number)).put(' ');
    text += word;
  }
  return text;
}

/// The file has the input as it is, and then its lines with the right checksums. The history that comes of it goes on,
/// first without the time and then with it, and outlives a restart.
const fuzz::Target historyFile("history", [](std::string_view input) {
  using namespace espalier::core;
  fuzz::wipe();
  fuzz::files[DataPath(0, 'h').text] = std::string(input) + "\n" + fuzz::withChecksums(input);
  espalier::setUnixTimeMs(static_cast<int64_t>(bare::clockMs));  // which makes it unknown
  live::loadHistories();
  for (int step = 0; step < 4; step++, bare::clockMs += input.size() * 500) {
    if (step == 2) espalier::setUnixTimeMs(int64_t{60000} * 29000000);
    live::sampleHistories();
    REQUIRE(live::saveHistories(persist::Tick::all()));
  }
  const std::string before = samplesOf(schema.histories[0]);
  live::loadHistories();
  REQUIRE(samplesOf(schema.histories[0]) == before);
});

}  // namespace

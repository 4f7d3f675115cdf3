#include <espalier/storage/settings.h>
#include <espalier/storage/store.h>

#include "../support/bare_port.h"
#include "target.h"

namespace {

void (*chosen)(std::string_view input) = nullptr;

}  // namespace

fuzz::Target::Target(const char* name, void (*run)(std::string_view)) {
  if (espalier::core::equals(name, getenv("FUZZ_TARGET"))) chosen = run;
}

int fuzz::post(std::string_view path, std::string_view body) {
  bare::connection.name = "POST";
  bare::connection.target = path;
  bare::connection.body = body;
  bare::answerRequest();
  return bare::status;
}

void fuzz::wipe() {
  files.clear();
  REQUIRE(espalier::core::store::clear([](espalier::core::store::Batch&) {}));
  espalier::core::settings::load();
  bare::clockMs += 60000;
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  static const bool started = (espalier::core::start(), true);
  REQUIRE(started && chosen);
  chosen({bytes, size});
  return 0;
}

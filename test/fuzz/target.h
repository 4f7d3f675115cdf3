#pragma once

#include <stdio.h>
#include <stdlib.h>

#include <map>
#include <string>
#include <string_view>
#include <vector>

/// Stops the fuzzer, which then keeps the input.
#define REQUIRE(condition) ((condition) ? (void)0 : (fputs("does not hold: " #condition "\n", stderr), abort()))

namespace fuzz {

/// Making a static instance registers it. The variable FUZZ_TARGET chooses one by its name.
struct Target {
  Target(const char* name, void (*run)(std::string_view input));
};

/// A copy of exactly this size, so that the sanitizer sees a read past its end.
struct Exact : std::vector<char> {
  explicit Exact(std::string_view text) : vector(text.begin(), text.end()) {}
  operator std::string_view() const { return {data(), size()}; }
};

/// Whether Espalier's reader takes this as one JSON document.
bool isJson(std::string_view text);

/// Returns the status, and leaves the answer in `bare::reply`.
int post(std::string_view path, std::string_view body);

/// The files of files.h, by their paths.
extern std::map<std::string, std::string> files;

/// Each line with the checksum that storage/checked_lines.h gives it.
std::string withChecksums(std::string_view lines);

/// Returns the device to its defaults, with nothing stored.
void wipe();

}  // namespace fuzz

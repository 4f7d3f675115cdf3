#pragma once

#include <stddef.h>

#include <string_view>

namespace espalier::core {

/// Reads the atom at `at` that stands for one character (a literal, `.`, an escape or a class), moves `at` past it
/// and sets `matched` to whether `c` is such a character. Returns false when the atom is malformed or unsupported.
bool readAtom(std::string_view pattern, size_t& at, char c, bool fold, bool& matched);

}  // namespace espalier::core

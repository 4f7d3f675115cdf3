#pragma once

// The framework's filesystem. Both have `prepareBoard`, `isMounted`, `unmountFilesystem` and `OpenFile`.
#ifdef ARDUINO
#include "arduino/board.h"
#else
#include "idf/board.h"
#endif

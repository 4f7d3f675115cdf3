"""Changes files as scripts/system/files.js does: it waits for a virus scanner, and names the cause of a failure."""

from __future__ import annotations

import errno
import os
import sys
import time
from pathlib import Path
from typing import Callable

from .scons import Failure

WAIT_MAX_S = 10
PAUSE_S = 0.1
ELSEWHERE = "set PLATFORMIO_WORKSPACE_DIR to a folder that you may write to"


def may_be_held(error: OSError) -> bool:
    return sys.platform == "win32" and isinstance(error, PermissionError)


def retry_while_held(operation: Callable[[], object]) -> None:
    for _ in range(round(WAIT_MAX_S / PAUSE_S)):
        try:
            operation()
            return
        except OSError as error:
            if not may_be_held(error):
                raise
        time.sleep(PAUSE_S)
    operation()


def explain(error: OSError, path: Path) -> tuple[str, str]:
    nearest = next(part for part in (path, *path.parents) if os.path.exists(part))
    if error.errno == errno.EROFS:
        return f"{nearest} is on a read-only disk", f"mount it for writing, or {ELSEWHERE}"
    if error.errno == errno.ENOSPC:
        return f"the disk that holds {nearest} is full", "free some space there"
    if may_be_held(error):
        problem = f"another program holds {nearest}, or Windows does not let you change it"
        return problem, f"close what uses it, exclude the folder from the virus scanner, or {ELSEWHERE}"
    if isinstance(error, PermissionError):
        return f"you may not write to {nearest}", f"make it yours and writable, or {ELSEWHERE}"
    return f"{path} cannot be written: {error.strerror}", ELSEWHERE


def write(path: Path, operation: Callable[[Path], object]) -> None:
    """Runs an operation that makes or replaces `path` in the build folder."""
    try:
        retry_while_held(lambda: operation(path))
    except OSError as error:
        raise Failure(*explain(error, path)) from None

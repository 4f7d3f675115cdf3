"""Tells from the stamp of the last build that nothing has changed. scripts/build/inputs.ts writes the marks."""

from __future__ import annotations

import json
import os
import stat
from pathlib import Path
from typing import Any


def is_as_marked(path: str, mark: str | list[str] | None) -> bool:
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            return isinstance(mark, list) and set(mark) == set(os.listdir(path))
    except OSError:
        return mark is None
    return mark == f"{status.st_size} {status.st_mtime_ns} {0 if os.name == 'nt' else status.st_ctime_ns}"


def read(path: Path) -> Any:
    return json.loads(path.read_bytes())


def current_result(path: Path, key: str) -> Any:
    """The result in the stamp, or None if the request differs or any of its files has changed."""
    try:
        stamp = read(path)
        if stamp["key"] == key and all(is_as_marked(*item) for item in stamp["marks"].items()):
            return stamp["result"]
    except (OSError, ValueError, KeyError):
        pass
    return None

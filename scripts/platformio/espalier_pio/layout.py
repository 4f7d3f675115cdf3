"""Reads the flash layout that a build uses: an ESP32's partition table, or an ESP8266's linker script."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

SECTOR = 4096


class Partition(NamedTuple):
    name: str
    is_app: bool
    subtype: str
    offset: int
    size: int


def number(text: str) -> int:
    factor = {"k": 1024, "m": 1024 * 1024}.get(text[-1:].lower())
    return int(text[:-1], 0) * factor if factor else int(text, 0)


def read_table(table: Path) -> list[Partition] | None:
    """The rows, with blank offsets filled in by ESP-IDF's rule. None for a table that is the platform's to refuse."""
    rows, end = [], 0x9000
    try:
        for line in table.read_text(encoding="utf-8-sig", errors="replace").splitlines():
            cells = [cell.strip() for cell in line.partition("#")[0].split(",")]
            if len(cells) < 5:
                continue
            is_app = cells[1].lower() in ("app", "0", "0x0", "0x00")
            alignment = 0x10000 if is_app else SECTOR
            start = number(cells[3]) if cells[3] else -(-end // alignment) * alignment
            size = number(cells[4])
            # A negative size is the address of the end.
            end = -size if size < 0 else start + size
            rows.append(Partition(cells[0], is_app, cells[2].lower(), start, end - start))
    except (OSError, ValueError):
        return None
    return rows


def read_script(script: Path) -> dict[str, int]:
    """The symbols that a linker script sets to a number, such as `_FS_start`."""
    text = re.sub(r"/\*.*?\*/", "", script.read_text(errors="replace"), flags=re.S)
    return {name: int(value, 16) for name, value in re.findall(r"\b(_\w+)\s*=\s*(0x[\da-fA-F]+)", text)}

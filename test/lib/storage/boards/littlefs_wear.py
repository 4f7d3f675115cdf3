"""Writes and removes files on the real littlefs, and prints the most erases of one block. Reads the job as JSON."""

import json
import sys
from collections import Counter

from littlefs import LittleFS, UserContext
from littlefs.lfs import LFSConfig


class Flash(UserContext):
    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.erases: Counter[int] = Counter()

    def erase(self, cfg: LFSConfig, block: int) -> int:
        self.erases[block] += 1
        return super().erase(cfg, block)


job = json.load(sys.stdin)
size = job["config"]["block_size"] * job["config"]["block_count"]
flash = Flash(size)
fs = LittleFS(flash, **job["config"])
for path, length in [("/app", size // 4), *job["writes"]]:
    if length >= 0:
        with fs.open(path, "wb") as file:
            file.write(bytes(length))
    elif path[1:] in fs.listdir("/"):
        fs.remove(path)
print(max(flash.erases.values()))

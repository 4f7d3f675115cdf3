"""Makes a log's file operations on the real littlefs, and prints how they wear the flash as JSON."""

import json
import sys
from collections import Counter
from typing import Any

from littlefs import LittleFS, UserContext


class Flash(UserContext):
    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.erases: Counter[int] = Counter()

    def erase(self, cfg: Any, block: int) -> int:
        self.erases[block] += 1
        return int(super().erase(cfg, block))


def main() -> None:
    job = json.loads(sys.argv[1])
    config, keep = job["config"], job["keep"]
    flash = Flash(config["block_size"] * config["block_count"])
    fs = LittleFS(flash, **config)
    with fs.open("/app", "wb") as file:
        file.write(bytes(job["taken"]))
    flash.erases.clear()
    most_at_once = 0
    for number in range(job["writes"]):
        before = flash.erases.total()
        path = "/espalier-data-00000000." + "ab"[number // keep % 2]
        if number % keep == 0 and number >= 2 * keep:
            fs.remove(path)
        with fs.open(path, "ab" if number % keep else "wb") as file:
            file.write(bytes(job["lineSize"]))
        most_at_once = max(most_at_once, flash.erases.total() - before)
    print(json.dumps({"total": flash.erases.total(), "worst": max(flash.erases.values()), "mostAtOnce": most_at_once}))


main()

"""Stops uploads that would damage a device, and warns of those that lose its settings."""

from __future__ import annotations

import os
import sys
import time
from pathlib import Path
from typing import Any

from SCons.Script import ARGUMENTS  # type: ignore

from .filesystem import image_name, is_esp8266
from .layout import SECTOR, read_script, read_table
from .scons import Environment, Failure, action, warn
from .tool import Tool

FILESYSTEM_TARGETS = ("buildfs", "uploadfs", "uploadfsota")
SECONDS_TO_CANCEL = 5


def check_targets(targets: list[str]) -> None:
    """With a filesystem target in a run, the platforms hand the filesystem image to every upload target."""
    image = next((name for name in targets if name in FILESYSTEM_TARGETS), None)
    firmware = next((name for name in targets if name == "upload" or name.startswith("__upload")), None)
    if image and firmware:
        harm = "twice and the firmware never" if "uploadfs" in targets else "over the firmware"
        raise Failure(
            f"in one run, {image} and {firmware} would write the filesystem image {harm}",
            "use -t espalier-upload, which uploads both, or give each a run of its own",
        )


def is_over_the_air(env: Environment) -> bool:
    return "espota" in os.path.basename(env.subst("$UPLOADER"))


def check_route(env: Environment, target: str, source: str) -> None:
    if os.path.basename(source) != image_name(env):
        problem = f"the platform would write {os.path.basename(source)} to the filesystem's place"
        raise Failure(problem, f"run -t {target} without -t nobuild")
    custom = env.subst("$UPLOAD_PROTOCOL") == "custom" or env.GetProjectOption("upload_command")
    if custom or is_over_the_air(env) or "$FS_START" in f"{env.get('UPLOADERFLAGS')} {env.get('UPLOADCMD')}":
        return
    raise Failure(
        f"with upload_protocol {env.subst('$UPLOAD_PROTOCOL')}, {target} would write the filesystem over the firmware",
        "set upload_protocol = espota, or use -t uploadfs with upload_protocol = esptool",
    )


def check_offset(env: Environment) -> None:
    """pioarduino counts blank offsets from 0, where the table on the device counts from 0x9000."""
    table = Path(env.subst("$PARTITIONS_TABLE_CSV"))
    # ESP-IDF projects can move the table itself.
    if env.get("PIOFRAMEWORK") != ["arduino"] or not table.is_file() or is_over_the_air(env):
        return
    rows = read_table(table)
    if rows is None:
        return
    # The official platform writes a FAT image one sector into its partition.
    if not any(env["FS_START"] in (row.offset, row.offset + SECTOR) for row in rows if not row.is_app):
        problem = f"the platform would write the filesystem at {env['FS_START']:#x}, where no partition of it begins"
        raise Failure(problem, f"fill in the offsets in {table.name}")


def warn_of_lost_settings(env: Environment, tool: Tool) -> None:
    """On ESP8266, settings outlive the filesystem in the sector after it, which not every layout has."""
    script = Path(env.GetActualLDScript())
    symbols = read_script(script)
    if "_FS_end" in symbols and symbols.get("_EEPROM_start", 0) - symbols["_FS_end"] >= SECTOR:
        return
    if not any(module["hasSettings"] for module in tool.build("headers")["modules"]):
        return
    warn(
        f"this upload erases the device's settings, because {script.name} has no spare sector for them",
        "save them first, or choose a layout that keeps them; see docs/storage.md in Espalier",
    )
    if int(ARGUMENTS.get("ISATTY", 0)):
        print(f"  uploading in {SECONDS_TO_CANCEL} seconds; press Ctrl+C to stop", file=sys.stderr, flush=True)
        time.sleep(SECONDS_TO_CANCEL)


def guard(env: Environment, tool: Tool) -> None:
    def check(targets: list[Any], sources: list[Any]) -> None:
        check_route(env, str(targets[0]), str(sources[0]))
        if is_esp8266(env):
            warn_of_lost_settings(env, tool)
        else:
            check_offset(env)

    for target in ("uploadfs", "uploadfsota"):
        env.AddPreAction(target, action(env, check))

"""Makes `buildfs`, `uploadfs` and `uploadfsota` use Espalier's image, at the platform's own geometry."""

from __future__ import annotations

import os
import shutil
from pathlib import Path
from typing import Any

from . import files
from .layout import read_script
from .scons import Environment, Failure, action
from .tool import Region, Tool


def choose(env: Environment) -> str | None:
    """The filesystem that the project asks for. Without one, the official platforms would pack SPIFFS."""
    board = env.BoardConfig()
    chosen = str(board.get("build.filesystem", "")).strip("\"'").lower()
    board.update("build.filesystem", chosen or "littlefs")
    return chosen or None


def is_esp8266(env: Environment) -> bool:
    return bool(env["PIOPLATFORM"] == "espressif8266")


def image_name(env: Environment) -> str:
    return str(env.subst("${ESP8266_FS_IMAGE_NAME}.bin" if is_esp8266(env) else "${ESP32_FS_IMAGE_NAME}.bin"))


def read_layout(env: Environment, builder: Any) -> None:
    """The platform's emitter is what reads the partition table or the linker script."""
    if is_esp8266(env) and env.get("PIOFRAMEWORK") == ["arduino"]:
        script = Path(env.GetActualLDScript())
        # The platform would end in a failed assertion.
        if "_FS_start" not in read_script(script):
            fix = "set board_build.ldscript to a layout that has one, such as eagle.flash.4m1m.ld"
            raise Failure(f"{script.name} gives the filesystem no fixed place", fix)
    builder.emitter([], [], env)


def find_region(env: Environment) -> Region:
    builder = env["BUILDERS"].get("DataToBin")
    if builder is None:
        raise Failure(
            f"the platform {env['PIOPLATFORM']} has no filesystem image", "set custom_espalier_assets = embed"
        )
    if image_name(env) == ".bin":
        problem = f"Espalier cannot make a filesystem image with this version of {env['PIOPLATFORM']}"
        raise Failure(problem, "use espressif32 4.0.0 or espressif8266 2.6.0, or a later one")
    read_layout(env, builder)
    if is_esp8266(env):
        script = os.path.abspath(env.GetActualLDScript())
        return {"size": env["FS_END"] - env["FS_START"], "blockSize": env["FS_BLOCK"], "file": script}
    table = os.path.abspath(env.subst("$PARTITIONS_TABLE_CSV"))
    if not isinstance(env["FS_SIZE"], int):
        problem = f"PlatformIO cannot read the size {env['FS_SIZE']} in {os.path.basename(table)}"
        raise Failure(problem, "write it like 0x160000 or 1408K")
    return {"size": env["FS_SIZE"], "blockSize": env["FS_BLOCK"], "file": table}


def replace_builder(env: Environment, tool: Tool) -> None:
    """LittleFS images are ours. For SPIFFS and FatFS, the platform's own tool packs a folder that we stage."""
    original = env["BUILDERS"].get("DataToBin")
    if original is None:
        return
    staged = tool.filesystem not in (None, "littlefs")

    def emitter(target: list[Any], source: list[Any], env: Environment) -> tuple[list[Any], list[Any]]:
        read_layout(env, original)
        # Our stamps tell what has changed, not SCons's signatures.
        env.AlwaysBuild(target)
        if not staged:
            # SCons would remove the old image first, and does not wait for a program that holds it.
            env.Precious(target)
            return target, []
        files.write(tool.out_dir / "staged", lambda path: path.mkdir(parents=True, exist_ok=True))
        return target, [env.Dir(str(tool.out_dir / "staged"))]

    def pack(targets: list[Any], _: list[Any]) -> None:
        tool.build("all", find_region(env))
        if not staged:
            files.write(Path(targets[0].abspath), lambda path: shutil.copyfile(tool.out_dir / "littlefs.bin", path))
            print(f"Filesystem image: {targets[0]}")

    actions = [action(env, pack), original.action] if staged else [action(env, pack)]
    builder = env.Builder(action=actions, emitter=emitter, source_factory=env.Dir, suffix=".bin")
    env.Append(BUILDERS={"DataToBin": builder})

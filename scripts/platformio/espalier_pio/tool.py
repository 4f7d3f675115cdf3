"""Calls the Node tool. scripts/platformio/request.ts is the other end."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Callable, TypedDict, cast

from . import stamp
from .scons import Environment, Failure

PACKAGE = Path(__file__).resolve().parents[3]
FOLDERS = {
    "dir": "$PROJECT_DIR",
    "sourceDir": "$PROJECT_SRC_DIR",
    "includeDir": "$PROJECT_INCLUDE_DIR",
    "dataDir": "$PROJECT_DATA_DIR",
    "workspaceDir": "$PROJECT_WORKSPACE_DIR",
    "buildDir": "$BUILD_DIR",
    "packagesDir": "$PROJECT_PACKAGES_DIR",
}
CONFIG_FOLDERS = {"libDir": "lib_dir", "boardsDir": "boards_dir", "platformsDir": "platforms_dir"}


class Module(TypedDict):
    name: str
    dir: str
    isOwn: bool
    hasSettings: bool
    needs: dict[str, object]


class Region(TypedDict):
    size: int
    blockSize: int
    file: str


class Build(TypedDict):
    usesLibrary: bool
    embedded: bool
    appInImage: bool
    needsFilesystem: bool
    modules: list[Module]
    unusedModuleDirs: list[str]
    includeDirs: list[str]
    sources: list[str]
    tables: list[str]


def run(command: list[str], cwd: str, variables: dict[str, str] | None = None, text: str | None = None) -> None:
    """Runs a program that reports its own errors."""
    sys.stdout.flush()
    if subprocess.run(command, cwd=cwd, env=variables, input=text.encode() if text else None).returncode != 0:
        raise Failure()


class Tool:
    def __init__(
        self, env: Environment, find_node: Callable[[], tuple[str, dict[str, str]]], filesystem: str | None
    ) -> None:
        self.env = env
        self.find_node = find_node
        self.filesystem = filesystem

    @property
    def out_dir(self) -> Path:
        return Path(self.env.subst("$BUILD_DIR"), "espalier").absolute()

    def command(self, *arguments: str, text: str | None = None) -> None:
        """Runs the command line, once its own packages are in place."""
        node, variables = self.find_node()
        project = self.env.subst("$PROJECT_DIR")
        # The simulator and a release read the project file themselves.
        variables = {**variables, "ESPALIER_PROJECT_CONF": os.path.abspath(self.env["PROJECT_CONFIG"])}
        run([node, str(PACKAGE / "scripts/platformio/install.js"), self.folders()["workspaceDir"]], project, variables)
        run([node, str(PACKAGE / "scripts/cli/espalier.cjs"), *arguments], project, variables, text)

    def build(self, goal: str, region: Region | None = None, *, force: bool = False, quiet: bool = False) -> Build:
        """Brings the build folder up to the goal. Node starts only if something has changed."""
        stamp_file = self.out_dir / "stamps" / f"platformio-{goal}.json"
        request = {
            "folders": self.folders(),
            "env": self.env["PIOENV"],
            "options": self.options(),
            "outDir": str(self.out_dir),
            "stampFile": str(stamp_file),
            "goal": goal,
            "force": force,
            "quiet": quiet,
            "package": str(PACKAGE),
            "variables": {name: value for name, value in os.environ.items() if name.startswith("VITE_")},
            **({"region": region} if region else {}),
        }
        key = json.dumps(request, sort_keys=True)
        result = None if force else stamp.current_result(stamp_file, key)
        if result is None:
            self.command("build", "--from-platformio", text=key)
            result = stamp.read(stamp_file)["result"]
        return cast(Build, result)

    def has_data_files(self) -> bool:
        """Whether the packer would take any file from the data folder."""
        stamp_file = self.out_dir / "stamps" / "platformio-data.json"
        request = {"folders": self.folders(), "stampFile": str(stamp_file), "asksForData": True}
        self.command("build", "--from-platformio", text=json.dumps(request))
        return bool(stamp.read(stamp_file)["result"])

    def send(self, images: dict[str, str]) -> None:
        """Uploads the images over the network."""
        request = {"folders": self.folders(), "env": self.env["PIOENV"], "options": self.options(), "images": images}
        self.command("build", "--from-platformio", text=json.dumps(request))

    def folders(self) -> dict[str, str]:
        config = self.env.GetProjectConfig()
        folders = {name: self.env.subst(variable) for name, variable in FOLDERS.items()}
        folders.update({name: config.get("platformio", option) for name, option in CONFIG_FOLDERS.items()})
        folders["libDir"] = self.env.subst(folders["libDir"])
        return {name: os.path.abspath(path) for name, path in folders.items()}

    def options(self) -> dict[str, str]:
        """Every option's name, so that a misspelt one is noticed, and the values that bear on the build."""
        names = self.env.GetProjectConfig().options(env=self.env["PIOENV"])
        values = {name: self.env.GetProjectOption(name) if "custom_espalier_" in name else "" for name in names}
        return {
            **values,
            "platform": self.env["PIOPLATFORM"],
            "board": self.env["BOARD"],
            "framework": "\n".join(self.env.get("PIOFRAMEWORK", [])),
            "board_build.mcu": self.env.BoardConfig().get("build.mcu", ""),
            "board_build.filesystem": self.filesystem or "",
        }

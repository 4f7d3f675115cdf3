"""Espalier's hook into PlatformIO. Add this line to platformio.ini:

    extra_scripts = pre:extra_script.py

This file finds Node and the npm package `espalier`, which does the work. It need not change when the package does.
"""

from __future__ import annotations

import functools
import glob
import importlib
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from SCons.Script import DefaultEnvironment  # type: ignore

NODE_NEEDED = "20.19 or a later 20, or 22.12 or later"
# An editor that was started from the desktop lacks the PATH that a shell's profile sets.
NODE_FOLDERS = [
    "$NVM_DIR/versions/node/*/bin",
    "~/.nvm/versions/node/*/bin",
    "~/.volta/bin",
    "~/.local/share/fnm/node-versions/*/installation/bin",
    "~/Library/Application Support/fnm/node-versions/*/installation/bin",
    "~/.local/share/mise/installs/node/*/bin",
    "~/.asdf/installs/nodejs/*/bin",
    "/opt/homebrew/bin",
    "/opt/homebrew/opt/node@*/bin",
    "/usr/local/bin",
    "/home/linuxbrew/.linuxbrew/bin",
    "/snap/bin",
    "$ProgramFiles/nodejs",
    "$NVM_SYMLINK",
    "$APPDATA/fnm/node-versions/*/installation",
    "~/scoop/apps/nodejs*/current",
]


def fail(problem: str, fix: str) -> SystemExit:
    sys.stderr.write(f"error: {problem}\n  fix: {fix}\n")
    return SystemExit(1)


def numbers_in(text: str) -> tuple[int, ...]:
    return tuple(int(number) for number in re.findall(r"\d+", text))


def runs_vite(version: str) -> bool:
    """`engines` of Espalier's package.json, which may not be installed yet."""
    return (20, 19) <= numbers_in(version) < (21,) or numbers_in(version) >= (22, 12)


@functools.lru_cache(maxsize=None)
def find_node() -> tuple[str, dict[str, str]]:
    """The first Node that runs Vite, and variables with its folder first in PATH, for npm and build scripts."""
    folders = os.get_exec_path()
    for pattern in NODE_FOLDERS:
        folders += sorted(glob.glob(os.path.expandvars(os.path.expanduser(pattern))), key=numbers_in, reverse=True)
    problem = "Node was not found"
    for node in filter(None, (shutil.which("node", path=folder) for folder in folders if folder)):
        try:
            version = subprocess.run([node, "--version"], capture_output=True, text=True, check=True).stdout.strip()
        except (OSError, subprocess.CalledProcessError):
            continue
        if runs_vite(version):
            return node, {**os.environ, "PATH": os.pathsep.join([os.path.dirname(node), *os.get_exec_path()])}
        problem = f"{node} is {version}"
    raise fail(
        f"Espalier needs Node {NODE_NEEDED}, but {problem}",
        "install the LTS version from https://nodejs.org, then restart your editor or terminal",
    )


def find_package(project: Path) -> Path | None:
    here = Path(inspect.getfile(find_package)).parent
    places = [here] + [folder / "node_modules" / "espalier" for folder in (project, *project.parents, project / "web")]
    return next((place.resolve() for place in places if (place / "scripts/platformio/espalier_pio").is_dir()), None)


def install_package(project: Path) -> Path:
    manifest = project / "package.json"
    if manifest.is_file() and b'"espalier"' in manifest.read_bytes():
        _, variables = find_node()
        print(f"Installing npm packages in {project}", flush=True)
        command = "npm install --no-save --include=dev --no-audit --no-fund --loglevel=error"
        npm = subprocess.run(command, cwd=project, env=variables, shell=True, stderr=subprocess.PIPE)
        errors = npm.stderr.decode(errors="replace")
        sys.stderr.write(errors)
        if npm.returncode != 0:
            refused = re.search("EALLOW(GIT|REMOTE)", errors)
            fix = f'add the line "allow-{refused[1].lower()}=all" to .npmrc there' if refused else None
            raise fail(f'"npm install" failed in {project}', fix or "run it there until it succeeds")
    package = find_package(project)
    if package is None:
        raise fail(f"Espalier is not installed in {project}", 'run "npm install" there with its git URL or its path')
    return package


def main(env: Any) -> None:
    if env.IsCleanTarget():
        return
    project = Path(env.subst("$PROJECT_DIR"))
    package = find_package(project) or install_package(project)
    sys.path.append(str(package / "scripts" / "platformio"))
    importlib.import_module("espalier_pio").attach(env, find_node)


main(DefaultEnvironment())

"""Espalier's actions for idf.py. They find the package through the project's build, so this file may lie anywhere."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path
from typing import Any

from idf_py_actions.errors import FatalError  # type: ignore
from idf_py_actions.tools import ensure_build_directory, run_target  # type: ignore

# These empty the build folder or change what it is for.
SETTING_UP = ["fullclean", "clean", "set-target", "reconfigure", "menuconfig"]


def configure(context: Any, arguments: Any) -> dict[str, str]:
    """Runs CMake if it has not run, and returns what build.cmake left in its cache."""
    ensure_build_directory(arguments, context.info_name)
    lines = Path(arguments.build_dir, "CMakeCache.txt").read_text(encoding="utf-8", errors="replace").splitlines()
    cache = {line.partition(":")[0]: line.partition("=")[2] for line in lines if line.startswith("ESPALIER_")}
    if "ESPALIER_CLI" not in cache:
        raise FatalError(
            "error: this project does not have the component espalier\n"
            "  fix: add node_modules/espalier/lib/espalier to EXTRA_COMPONENT_DIRS in CMakeLists.txt"
        )
    return cache


def build_web(action: str, context: Any, arguments: Any) -> None:
    configure(context, arguments)
    run_target(action, arguments)


def simulate(action: str, context: Any, arguments: Any, http_port: int | None) -> None:
    cache = configure(context, arguments)
    command = [cache["ESPALIER_NODE"], cache["ESPALIER_CLI"], "sim"]
    command += [] if http_port is None else ["--port", str(http_port)]
    variables = {**os.environ, "ESPALIER_SDKCONFIG": cache["ESPALIER_SDKCONFIG"]}
    with subprocess.Popen(command, cwd=arguments.project_dir, env=variables) as simulator:
        try:
            simulator.wait()
        except KeyboardInterrupt:
            # The terminal has told the simulator too.
            simulator.wait()
    if simulator.returncode != 0:
        raise FatalError("the simulator failed; see its error above")


def action_extensions(base_actions: dict[str, Any], project_path: str) -> dict[str, Any]:
    base = base_actions["actions"]
    if "espalier-web" in base:
        # Both the component and the entry point have brought this file.
        return {"version": "1", "actions": {}}
    actions = {
        "espalier-web": {
            "callback": build_web,
            "help": "Build the web app, and its filesystem image.",
            "order_dependencies": SETTING_UP,
        },
        "espalier-flash": {
            # ESP-IDF's own callback finds the port, and runs the CMake target that has the action's name.
            "callback": base["flash"]["callback"],
            "options": base["flash"]["options"],
            "help": "Flash the web app's filesystem image alone.",
            "dependencies": ["espalier-web"],
            "order_dependencies": ["all", "erase-flash", "flash", "app-flash", "partition-table-flash"],
        },
        "espalier-sim": {
            "callback": simulate,
            "options": [{"names": ["--http-port"], "type": int, "help": "The port on 127.0.0.1; 0 for any."}],
            "help": "Run the firmware on this computer.",
            # It runs until it is stopped.
            "order_dependencies": [*SETTING_UP, "all", "flash", "espalier-web", "espalier-flash"],
        },
    }
    # So does the monitor, which also holds the port.
    base["monitor"]["order_dependencies"].append("espalier-flash")
    return {"version": "1", "actions": actions}

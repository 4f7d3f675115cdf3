"""Makes PlatformIO find the C++ library and what it needs, although it is not in `lib_deps`."""

from __future__ import annotations

import os
from typing import Any, Callable

from platformio.exception import PlatformioException  # type: ignore
from platformio.package.manager.library import LibraryPackageManager  # type: ignore
from platformio.package.manifest.parser import ManifestParserFactory  # type: ignore
from platformio.package.meta import PackageCompatibility, PackageSpec  # type: ignore

from .scons import Environment, Failure
from .tool import PACKAGE

LIBRARY = PACKAGE / "lib" / "espalier"


def read_manifest() -> Any:
    return ManifestParserFactory.new_from_file(str(LIBRARY / "library.json")).as_dict()


def make_available(env: Environment) -> None:
    """Core installs the dependencies of libraries in `lib_dir` and `lib_deps` alone, so we install the rest."""
    folders = [folder for folder in env.GetLibSourceDirs() if os.path.isdir(folder)]
    if not any(LIBRARY.parent.samefile(folder) for folder in folders):
        env.Append(LIBSOURCE_DIRS=[str(LIBRARY.parent)])

    board = PackageCompatibility(platforms=[env["PIOPLATFORM"]], frameworks=env.get("PIOFRAMEWORK"))
    # Core empties its own folder on every run of an environment that has no `lib_deps`.
    ours = env.subst(os.path.join("$PROJECT_WORKSPACE_DIR", "espalier", "libdeps", "$PIOENV"))
    for dependency in read_manifest().get("dependencies", []):
        spec = LibraryPackageManager.dependency_to_spec(dependency)
        from_framework = not spec.owner and not spec.external
        if from_framework or not PackageCompatibility.from_dependency(dependency).is_compatible(board):
            continue
        # The project's own copy wins, whatever its version.
        if any(LibraryPackageManager(folder).get_package(PackageSpec(name=spec.name)) for folder in folders):
            continue
        installer = LibraryPackageManager(ours, compatibility=board)
        try:
            if not installer.get_package(spec):
                installer.install(spec)
        except (PlatformioException, OSError) as error:
            cause = str(error) or type(error).__name__
            problem = f"Espalier's library needs {spec.name}, which could not be installed ({cause})"
            raise Failure(problem, "check the network, or put that library into lib/") from error
        env.AppendUnique(LIBSOURCE_DIRS=[ours])


def find_dependencies(env: Environment, configure: Callable[[], Any], files: list[str]) -> Any:
    """Runs Core's dependency finder as if `files` were in src/ and the library in `lib_deps`."""
    # SCons loads Core's tools under names of its own, so importing this one would give a second copy.
    finder = env.GetLibBuilders.method.__globals__
    base: Any = finder["ProjectAsLibBuilder"]

    class Project(base):  # type: ignore
        def get_search_files(self) -> list[str]:
            return [*super().get_search_files(), *files]

        @property
        def dependencies(self) -> list[str]:
            return [*super().dependencies, read_manifest()["name"]]

    finder["ProjectAsLibBuilder"] = Project
    try:
        return configure()
    finally:
        finder["ProjectAsLibBuilder"] = base

"""What an Arduino core's build script does that matters here: its C++ standard, its libraries and its flash layout."""

from pathlib import Path

from SCons.Script import DefaultEnvironment

env = DefaultEnvironment()
board = env.BoardConfig()
home = Path(env.PioPlatform().get_dir())

env.Append(LIBSOURCE_DIRS=[str(home / "libraries")])
if board.get("build.mcu") == "esp8266":
    env.Append(CXXFLAGS=["-std=gnu++17"])
    # The host's linker must not get the script, so it is only there to be found.
    script = home / board.get("build.ldscript", "4m1m.ld")
    env.Replace(LDSCRIPT_PATH="")
    env.AddMethod(lambda _: str(script), "GetActualLDScript")
else:
    env.Append(CXXFLAGS=["-std=gnu++11"])
    table = board.get("build.partitions", "")
    env.Replace(PARTITIONS_TABLE_CSV=str(Path(env.subst("$PROJECT_DIR"), table) if table else home / "default.csv"))

"""Runs clang-tidy on every C++ file, with the flags of the build in build/.

Nearly all of its time goes into other people's headers, so the files of a folder, or of one of GROUPS, are
checked as one translation unit. Their file-local names must therefore differ.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
GROUPS = {
    "kernels": ("kernels",),
    "solver": ("src/solver",),
    "files": ("src/io", "src/app/recording", "src/app/run", "src/app/scan"),
}


def preprocessor_flags(commands: list[str]) -> list[str]:
    """All include folders and definitions of the build; they do not conflict."""
    flags: dict[str, None] = {}
    for command in commands:
        words = shlex.split(command)
        for before, word in zip(["", *words], words, strict=False):
            if before == "-isystem":
                flags[f"-isystem{word}"] = None
            elif word.startswith(("-I", "-D")):
                flags[word] = None
    return list(flags)


def compiled_sources(files: list[Path]) -> set[Path]:
    """The files of the build, with the members of each unity file in its place."""
    sources: set[Path] = set()
    for file in files:
        members = re.findall(r'#include "(.*)"', file.read_text()) if file.parent.name == "Unity" else [file]
        sources.update(map(Path, members))
    return sources


def group_of(source: Path) -> str:
    folder = source.parent.relative_to(ROOT).as_posix()
    if folder == "tests/released":  # each file is a program
        return source.stem
    return next((name for name, folders in GROUPS.items() if folder.startswith(folders)), folder.replace("/", "-"))


def translation_units(built: set[Path]) -> list[Path]:
    listed = subprocess.check_output(["git", "ls-files", "-co", "--exclude-standard", "*.cpp"], cwd=ROOT, text=True)
    sources = [ROOT / name for name in listed.splitlines()]
    # A file that this build leaves out may be an alternative to one of its neighbours.
    units = [source for source in sources if source not in built]
    (BUILD / "tidy").mkdir(exist_ok=True)
    groups: dict[str, list[Path]] = {}
    for source in sources:
        if source in built:
            groups.setdefault(group_of(source), []).append(source)
    for group, members in groups.items():
        unit = BUILD / "tidy" / f"{group}.cpp"
        unit.write_text(
            "".join(f'#include "{member}"  // NOLINT(bugprone-suspicious-include)\n' for member in members)
        )
        units.append(unit)
    return sorted(units, key=lambda unit: unit.parent != BUILD / "tidy")  # the long ones first


def main() -> int:
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    flags = ["-std=c++17", "-fopenmp", *preprocessor_flags([entry["command"] for entry in entries])]

    def check(unit: Path) -> bool:
        command = ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(unit), "--", *flags]
        result = subprocess.run(command, cwd=BUILD, capture_output=True, text=True, check=False)
        passed = result.returncode == 0
        print(f"clang-tidy: {unit.stem}", "ok" if passed else f"FAILED\n{result.stdout}{result.stderr}", flush=True)
        return passed

    units = translation_units(compiled_sources([Path(entry["file"]) for entry in entries]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(check, units))) else 1


if __name__ == "__main__":
    sys.exit(main())

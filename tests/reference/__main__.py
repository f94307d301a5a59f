"""Remakes the reference solutions in tests/data, or checks that the stored ones can be remade."""

import argparse
import sys
import time
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path

from . import tables
from .files import DATA, recipes


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.reference", description=__doc__)
    parser.add_argument(
        "patterns", nargs="*", metavar="NAME", help="such as continuum/keen, keen or 'two_stream*'; by default, all"
    )
    parser.add_argument("--list", action="store_true", help="only print the names")
    parser.add_argument("--check", action="store_true", help="compare with the stored files, and write nothing")
    parser.add_argument("--rows", type=int, metavar="N", help="with --check: only the first N rows of each file")
    parser.add_argument(
        "--folder", type=Path, default=DATA, help="write or compare there, instead of in tests/data"
    )
    arguments = parser.parse_args(words)
    if arguments.rows is not None and not (arguments.check and arguments.rows > 0):
        parser.error("--rows needs --check, and at least one row")

    known = recipes()
    chosen: set[str] = set()
    for pattern in arguments.patterns or ["*"]:
        bare = pattern.removesuffix(".csv")
        matches = {name for name in known if fnmatch(name, bare) or fnmatch(Path(name).name, bare)}
        if not matches:
            parser.error(f"no file matches {pattern}; --list gives the names")
        chosen |= matches

    failures = 0
    for name, recipe in known.items():
        if name not in chosen:
            continue
        if arguments.list:
            print(name)
            continue
        path = arguments.folder / f"{name}.csv"
        if arguments.check and not path.is_file():
            print(f"{name:49} FAILED: there is no {path}", flush=True)
            failures += 1
            continue
        start = time.process_time()
        made = tables.table_of(islice(recipe.rows(), arguments.rows))
        report = f"{name:49} {len(made['time']):3} rows {time.process_time() - start:6.1f} s"
        if arguments.check:
            difference = tables.difference(made, tables.read(path), complete=arguments.rows is None)
            report += f"  differs by {difference:.1e}"
            if not difference <= recipe.tolerance:
                report += f"  FAILED: the tolerance is {recipe.tolerance:.0e}"
                failures += 1
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            tables.write(path, made, recipe.number_format)
        print(report, flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())

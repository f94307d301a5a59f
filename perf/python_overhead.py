"""Compare the time spent stepping from Python with that of the `vlaskew` program of the same build,
and time a whole `vlaskew.run`, with its set-up, its file and the reading of that.

PYTHONPATH=build/python python perf/python_overhead.py --program build/vlaskew
"""

import argparse
import statistics
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import vlaskew


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--program", default="vlaskew")
    parser.add_argument("--case", default="two_stream")
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", vlaskew.RunWarning)

    seconds: dict[str, list[float]] = {"program": [], "vlaskew.run": [], "Simulation.finish": []}
    whole = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.h5"
        # In turns, so that a slow spell of the machine falls on all alike.
        for _ in range(arguments.repeats):
            command = [arguments.program, "run", arguments.case, "-o", path, "--force", "--quiet"]
            subprocess.run(command, check=True, capture_output=True)
            reference, start = vlaskew.open(path), time.perf_counter()
            result = vlaskew.run(arguments.case)
            whole.append(time.perf_counter() - start)
            if not result.equals(reference):
                raise SystemExit("the results differ: is the program from the same build?")
            simulation = vlaskew.Simulation(arguments.case)
            start = time.perf_counter()
            simulation.finish()
            seconds["Simulation.finish"].append(time.perf_counter() - start)
            seconds["program"].append(reference.attrs["step_seconds"])
            seconds["vlaskew.run"].append(result.attrs["step_seconds"])

    print(f"{arguments.case}, {arguments.repeats} repeats; run equals the program bit for bit")
    print(f"{'':18} {'least/s':>8} {'median/s':>9} {'least over program':>19}")
    for name, times in seconds.items():
        ratio = min(times) / min(seconds["program"])
        print(f"{name:18} {min(times):8.4f} {statistics.median(times):9.4f} {ratio:19.3f}")
    print(f"{'the whole call':18} {min(whole):8.4f} {statistics.median(whole):9.4f}")


if __name__ == "__main__":
    main()

"""Merges the JSON files of vlaskew_perf, from any number of machines, into tables and plots.

python perf/report.py A.json B.json -o FOLDER
"""

import argparse
import json
from dataclasses import dataclass
from pathlib import Path
from statistics import harmonic_mean
from typing import Any

from matplotlib.figure import Figure

Row = dict[str, Any]
STYLES = {
    "Fourier baseline": ("black", "s"),
    "split4": ("#D55E00", "o"),
    "split4, spectral": ("#7B3294", "o"),
    "split2": ("#E69F00", "o"),
    "gauss6": ("#0072B2", "^"),
    "midpoint": ("#56B4E9", "^"),
    "rk3": ("#009E73", "v"),
    "example": ("#CC79A7", "D"),
    "fast example": ("#D55E00", "*"),
}


@dataclass
class Machine:
    name: str
    tables: dict[str, dict[str, Row]]


def read(path: Path) -> Machine:
    document = json.loads(path.read_text())
    tables: dict[str, dict[str, Row]] = {}
    for row in document["results"]:
        tables.setdefault(row.pop("table"), {})[row.pop("row")] = row
    return Machine(f"{document['machine']} ({document['backend']}, {document['threads']} threads)", tables)


def portability(efficiencies: list[float | None]) -> float:
    """Pennycook's score: the harmonic mean of the efficiencies, and zero if a machine lacks the result."""
    return harmonic_mean([min(1.0, value or 0.0) for value in efficiencies])


def portability_rows(machines: list[Machine]) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for name in dict.fromkeys(name for machine in machines for name in machine.tables.get("matvec", {})):
        values = [machine.tables.get("matvec", {}).get(name, {}).get("of_sweep_speed") for machine in machines]
        rows[name] = {f"machine {number}": value for number, value in enumerate(values, 1)}
        rows[name]["score"] = portability(values)
    return rows


def unbeaten(rows: dict[str, Row]) -> dict[str, Row]:
    """The accuracy rows for which the same method has nothing both faster and more accurate."""
    kept: dict[str, Row] = {}
    fastest: dict[str, float] = {}
    for name, row in sorted(rows.items(), key=lambda item: (item[0].rsplit("; ", 1)[0], item[1]["error"])):
        method = name.rsplit("; ", 1)[0]
        if row["seconds"] < fastest.get(method, float("inf")):
            fastest[method] = row["seconds"]
            kept[name] = row
    return kept


def markdown(title: str, rows: dict[str, Row]) -> str:
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    lines = [f"| {title} | {' | '.join(columns)} |", "|---" * (len(columns) + 1) + "|"]
    for name, row in rows.items():
        cells = ["" if row.get(column) is None else f"{row[column]:.3g}" for column in columns]
        lines.append(f"| {name} | {' | '.join(cells)} |")
    return "\n".join(lines)


def plot_matvec(machines: list[Machine]) -> Figure:
    rows = portability_rows(machines)
    figure = Figure(figsize=(7, 1.2 + 0.25 * len(rows) * len(machines)), layout="constrained")
    axes = figure.subplots()
    height = 0.8 / len(machines)
    for index, machine in enumerate(machines):
        speeds = [row[f"machine {index + 1}"] or 0 for row in rows.values()]
        axes.barh([place + index * height for place in range(len(rows))], speeds, height, label=machine.name)
    axes.set_yticks([place + 0.4 - height / 2 for place in range(len(rows))], list(rows))
    axes.axvline(1, color="black", linewidth=0.8)
    axes.invert_yaxis()
    axes.set_xlabel("speed of the Vlasov operator over that of a sweep")
    figure.legend(loc="outside upper center", fontsize="small", frameon=False)
    return figure


def plot_accuracy(rows: dict[str, Row]) -> Figure:
    curves: dict[str, dict[str, list[Row]]] = {}
    for name, row in unbeaten(rows).items():
        case, method, _ = name.split("; ")
        curves.setdefault(case, {}).setdefault(method, []).append(row)
    figure = Figure(figsize=(12, 7), layout="constrained")
    handles = {}
    for axes, (case, methods) in zip(figure.subplots(2, 3).flat, curves.items(), strict=False):
        for method, points in methods.items():
            colour, marker = STYLES[method]
            (handles[method],) = axes.loglog(
                [1e3 * point["seconds"] for point in points],
                [point["error"] for point in points],
                color=colour,
                marker=marker,
                markersize=13 if marker == "*" else 4,
                linestyle="none" if marker in "*D" else "-",
            )
        axes.set(
            title=case.replace("_", " "), xlabel="time to step, ms", ylabel="error in field energy, over its peak"
        )
        axes.grid(alpha=0.3)
    figure.legend(list(handles.values()), list(handles), loc="outside upper center", ncols=5, frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description="Merge the results of vlaskew_perf.")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=Path("perf-report"), help="the folder to write")
    arguments = parser.parse_args()
    machines = []
    for path in arguments.files:
        try:
            machines.append(read(path))
        except (OSError, ValueError, KeyError, TypeError) as error:
            parser.error(f"{path} is not a result of vlaskew_perf: {error}")
    arguments.output.mkdir(parents=True, exist_ok=True)

    parts = []
    if scores := portability_rows(machines):
        parts += ["# Performance portability", markdown("matvec, share of a sweep's speed", scores)]
        plot_matvec(machines).savefig(arguments.output / "matvec.png", dpi=110)
    for number, machine in enumerate(machines, 1):
        parts.append(f"# Machine {number}: {machine.name}")
        for title, rows in machine.tables.items():
            parts.append(markdown(title, unbeaten(rows) if title == "accuracy" else rows))
        if "accuracy" in machine.tables:
            plot_accuracy(machine.tables["accuracy"]).savefig(arguments.output / f"accuracy-{number}.png", dpi=110)
    (arguments.output / "report.md").write_text("\n\n".join(parts) + "\n")
    print(f"wrote {arguments.output}/")


if __name__ == "__main__":
    main()

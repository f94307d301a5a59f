"""Merges the JSON files of `vlaskew benchmark --json` and vlaskew_perf, from any machines, into tables and plots.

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


# The columns of `vlaskew benchmark`, each a share of a sweep's speed.
SHARES = {
    "operator": "the Vlasov operator",
    "rk4": "an rk4 step",
    "split4": "a split4 step",
    "midpoint": "a midpoint step",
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
    threads = "" if document.get("gpu") else f", {document['threads']} threads"
    return Machine(f"{document['machine']} ({document['backend']}{threads})", tables)


def portability(efficiencies: list[float | None]) -> float:
    """Pennycook's metric: the harmonic mean of the efficiencies, and zero if a machine lacks the result."""
    return harmonic_mean([min(1.0, value or 0.0) for value in efficiencies])


def portability_rows(machines: list[Machine], table: str, column: str) -> dict[str, Row]:
    """For each case that any machine has a result for, the share on each machine, and their score."""
    rows: dict[str, Row] = {}
    for name in dict.fromkeys(name for machine in machines for name in machine.tables.get(table, {})):
        values = [machine.tables.get(table, {}).get(name, {}).get(column) for machine in machines]
        if any(values):
            rows[name] = {f"machine {number}": value for number, value in enumerate(values, 1)}
            rows[name]["score"] = portability(values)
    return rows


def comparisons(machines: list[Machine]) -> dict[str, dict[str, Row]]:
    found = {title: portability_rows(machines, "portability", column) for column, title in SHARES.items()}
    found["the operator in the races"] = portability_rows(machines, "matvec", "of_sweep_speed")
    return {title: rows for title, rows in found.items() if rows}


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


def cell(value: float | str | None) -> str:
    return "" if value is None else value if isinstance(value, str) else f"{value:.3g}"


def markdown(title: str, rows: dict[str, Row]) -> str:
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    lines = [f"| {title} | {' | '.join(columns)} |", "|---" * (len(columns) + 1) + "|"]
    for name, row in rows.items():
        cells = [cell(row.get(column)) for column in columns]
        lines.append(f"| {name} | {' | '.join(cells)} |")
    return "\n".join(lines)


def plot_shares(machines: list[Machine], tables: dict[str, dict[str, Row]]) -> Figure:
    """A panel for each table, with a bar for each machine and a mark at their score."""
    longest = max(map(len, tables.values()))
    size = (3 + 3 * len(tables), 1.6 + 0.2 * len(machines) + 0.17 * longest * (1 + len(machines)))
    figure = Figure(figsize=size, layout="constrained")
    height = 0.8 / len(machines)
    for axes, (title, rows) in zip(figure.subplots(1, len(tables), squeeze=False)[0], tables.items(), strict=True):
        for index, machine in enumerate(machines):
            speeds = [row[f"machine {index + 1}"] or 0 for row in rows.values()]
            axes.barh([place + index * height for place in range(len(rows))], speeds, height, label=machine.name)
        middles = [place + 0.4 - height / 2 for place in range(len(rows))]
        axes.plot([row["score"] for row in rows.values()], middles, "kD", markersize=4, label="Pennycook's metric")
        axes.set_yticks(middles, list(rows))
        axes.invert_yaxis()
        axes.set(title=title, xlabel="share of a sweep's speed")
    legend = figure.axes[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside upper center", fontsize="small", frameon=False)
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
    parser = argparse.ArgumentParser(
        description="Merge the results of `vlaskew benchmark --json` and vlaskew_perf."
    )
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=Path("perf-report"), help="the folder to write")
    arguments = parser.parse_args()
    machines = []
    for path in arguments.files:
        try:
            machines.append(read(path))
        except (OSError, ValueError, KeyError, TypeError) as error:
            parser.error(f"{path} is not a result of `vlaskew benchmark --json` or vlaskew_perf: {error}")
    arguments.output.mkdir(parents=True, exist_ok=True)

    parts = []
    if tables := comparisons(machines):
        parts += ["# Performance portability", "Shares of a sweep's speed. The score is Pennycook's metric."]
        parts += [markdown(title, rows) for title, rows in tables.items()]
        plot_shares(machines, tables).savefig(arguments.output / "portability.png", dpi=110)
    if races := portability_rows(machines, "matvec", "of_sweep_speed"):
        plot_shares(machines, {"the Vlasov operator": races}).savefig(arguments.output / "matvec.png", dpi=110)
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

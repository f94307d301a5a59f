"""From `vlaskew benchmark --json` to the report that compares machines."""

import json
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

REPORT = Path(__file__).parents[2] / "perf/report.py"


def report(monkeypatch, *files):
    monkeypatch.setattr(sys, "argv", ["report.py", *files, "-o", "report"])
    runpy.run_path(str(REPORT), run_name="__main__")
    return Path("report/report.md").read_text()


def test_the_report_gives_pennycooks_metric_of_two_benchmarks(monkeypatch):
    measured = json.loads(subprocess.check_output(["vlaskew", "benchmark", "--json", "--megabytes", "0.1"]))
    assert len(measured["results"]) == 7
    for name, share in (("one", 0.5), ("other", 0.125)):
        measured["results"][0]["operator"] = share
        Path(f"{name}.json").write_text(json.dumps(measured))
        measured["results"].pop()
    lines = report(monkeypatch, "one.json", "other.json").splitlines()
    assert "| 1D1V | 0.5 | 0.125 | 0.2 |" in lines
    # A case that one machine cannot run scores nothing.
    assert next(line for line in lines if "Maxwell" in line).endswith("|  | 0 |")
    with Image.open("report/portability.png") as picture:
        assert picture.width > picture.height


def test_the_report_names_a_file_that_is_no_result(monkeypatch, capsys):
    Path("notes.json").write_text("[]")
    with pytest.raises(SystemExit):
        report(monkeypatch, "notes.json")
    assert "notes.json is not a result" in capsys.readouterr().err

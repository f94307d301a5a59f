"""That the programs still make the stored files. `python -m tests.reference --check` tries every row of them."""

from pathlib import Path

import numpy as np
import pytest

from . import tables
from .__main__ import main
from .files import DATA, recipes

CHEAP = "discrete_nd/poisson_1d3v_sw"
# In these the field starts at zero, so the test goes on until the drive has acted.
DRIVEN_ROWS = {"continuum/short_kick": 6, "continuum/driven_wave": 40, "continuum/keen": 4}
# The programs that made these folders are not in this repository.
WITHOUT_PROGRAM = {"magnetised", "walls"}


def test_every_stored_solution_has_a_recipe() -> None:
    stored = {f"{path.parent.name}/{path.stem}" for path in DATA.glob("*/*.csv")}
    assert {name for name in stored if name.split("/")[0] not in WITHOUT_PROGRAM} == set(recipes())


@pytest.mark.parametrize("name", recipes())
def test_the_first_rows_are_remade(name: str) -> None:
    assert main(["--check", "--rows", str(DRIVEN_ROWS.get(name, 2)), name]) == 0


def test_a_written_file_has_the_stored_header_times_and_values(tmp_path: Path) -> None:
    assert main(["--folder", str(tmp_path), CHEAP]) == 0
    made, stored = (tables.read(folder / f"{CHEAP}.csv") for folder in (tmp_path, DATA))
    assert np.array_equal(made["time"], stored["time"])
    assert tables.difference(made, stored, complete=True) < 1e-12


@pytest.mark.parametrize("fault", ["value", "nan", "column", "fewer rows", "more rows", "no file"])
def test_a_check_fails_on_a_file_that_differs(fault: str, tmp_path: Path) -> None:
    table = tables.read(DATA / f"{CHEAP}.csv")
    if fault in ("value", "nan"):
        table["momentum_y"][-1] *= 1 + 1e-9 if fault == "value" else np.nan
    elif fault == "column":
        del table["momentum_z"]
    elif fault == "fewer rows":
        table = {name: column[:-1] for name, column in table.items()}
    elif fault == "more rows":
        table = {name: np.append(column, column[-1]) for name, column in table.items()}
    if fault != "no file":
        (tmp_path / CHEAP).parent.mkdir()
        tables.write(tmp_path / f"{CHEAP}.csv", table, "%.15g")
    assert main(["--check", "--folder", str(tmp_path), CHEAP]) == 1


@pytest.mark.parametrize("words", [["nothing"], ["--rows", "2", "--list"], ["--check", "--rows", "0"]])
def test_a_mistaken_command_is_refused(words: list[str]) -> None:
    with pytest.raises(SystemExit, match="2"):
        main(words)

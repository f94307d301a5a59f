import json
import shutil
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

import vlaskew
from vlaskew import _loading


@pytest.mark.parametrize("formulation", ["sw", "sqrt"])
def test_a_run_equals_the_programs_bit_for_bit(program, formulation):
    assert (
        program("run", "two_stream", "--set", "time.end=2", "--set", f"formulation={formulation}").returncode == 0
    )
    expected = vlaskew.open("two_stream.h5")
    result = vlaskew.run("two_stream", {"time.end": 2, "formulation": formulation})
    assert result.attrs["configuration"] == expected.attrs["configuration"]
    assert set(result.variables) == set(expected.variables)
    for name in expected.data_vars:
        assert result[name].values.tobytes() == expected[name].values.tobytes(), name


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_opens_the_output_unaided(case, engine):
    expected = vlaskew.run(case, output="run.h5")
    with xr.open_dataset("run.h5", engine=engine) as run:
        assert set(run.dims) == {"time", "snapshot_time", "species", "mode", "x"}
        assert run.coefficients.dims == ("snapshot_time", "species", "mode", "x")
        assert all({"long_name", "units"} <= set(variable.attrs) for variable in run.variables.values())
        assert run.equals(expected)
        # The extension's HDF5 and the reader's must work side by side.
        assert vlaskew.run(case).equals(run)


def test_a_run_without_output_leaves_nothing(case, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert vlaskew.run(case).equals(vlaskew.run(case))
    assert not list(tmp_path.iterdir())


def test_files_are_replaced_only_on_request(case):
    first = vlaskew.run(case, output=Path("run.h5"))
    with pytest.raises(vlaskew.InputError, match=r"run\.h5"):
        vlaskew.run(case, output="run.h5")
    assert vlaskew.run(case, {"time.end": 2}, output="run.h5", overwrite=True).time[-1] == 2
    Path("case.toml").write_text(first.attrs["configuration"])
    with pytest.raises(vlaskew.InputError, match="this is the configuration"):
        vlaskew.run("case.toml", output="case.toml", overwrite=True)
    assert vlaskew.run(Path("case.toml")).equals(first)


def test_overrides_take_numpy_values_and_tables(case):
    overrides = {
        "space.points": np.int32(12),
        "time.end": np.float64(0.1) + 0.2,
        "conservation.exact": np.True_,
        "species.electrons": {"collisions": {"rate": 3}, "drift": "1/2"},
    }
    text = vlaskew.Simulation(case, overrides).configuration
    for setting in ("points = 12", "end = 0.30000000000000004", "exact = true", "rate = 3", "drift = 0.5"):
        assert setting in text


def test_errors_carry_the_programs_message(program):
    with pytest.raises(vlaskew.InputError) as caught:
        vlaskew.run("two_stream", {"time.stepp": 1})
    assert program("run", "two_stream", "--set", "time.stepp=1").stderr.replace("--set", "overrides") == (
        f"error: {caught.value}\n"
    )
    assert isinstance(caught.value, ValueError)


def test_a_failed_run_raises(case):
    with pytest.raises(vlaskew.RunError):
        vlaskew.run(case, {"field.external": "sqrt(0.5 - t)"})


@pytest.mark.parametrize("overrides", [{"time.end": None}, {"field.external": lambda x, t: x}])
def test_values_that_toml_cannot_hold_are_refused_by_key(case, overrides):
    with pytest.raises(vlaskew.InputError, match=next(iter(overrides))):
        vlaskew.run(case, overrides)


def test_open_refuses_other_files():
    xr.Dataset({"a": 1}).to_netcdf("other.h5", engine="h5netcdf")
    for name in ("other.h5", "missing.h5"):
        with pytest.raises(vlaskew.InputError, match=name):
            vlaskew.open(name)


def test_notices_are_warnings_at_the_callers_line(case):
    with pytest.warns(vlaskew.RunWarning, match="under-resolved") as caught:
        vlaskew.run(case, {"time.end": 10})
    assert caught[0].filename == __file__


def test_theory_equals_the_programs(program, two_stream):
    expected = json.loads(program("theory", "two_stream", "--json").stdout)
    assert vlaskew.theory("two_stream")._asdict() == expected
    assert vlaskew.theory(two_stream)._asdict() == expected


def test_a_scan_has_the_members_of_single_runs(case):
    vary = {"formulation": ["sw", "sqrt"], "space.length": ["4*pi", 10.0]}
    summary = vlaskew.scan(case, vary, output="members")
    assert list(summary["formulation"].values) == ["sw", "sw", "sqrt", "sqrt"]
    assert list(summary["space.length"].values) == [4 * np.pi, 10] * 2
    assert summary.theory_growth_rate[0] == vlaskew.theory(case).growth_rate
    assert vlaskew.open("members/0003.h5").equals(vlaskew.run(case, {"formulation": "sqrt", "space.length": 10}))
    assert vlaskew.open_scan("members").equals(summary)


def test_a_scan_reports_failed_members(case):
    with pytest.warns(vlaskew.RunWarning, match="1 of 2 members failed"):
        summary = vlaskew.scan(case, {"species.electrons.mass": [1, -1]})
    assert list(summary.status.values) == ["complete", "failed"]
    assert "mass" in summary.cause.values[1]


def test_a_scan_gives_back_values_that_look_like_formulas(case):
    summary = vlaskew.scan(case, {"field.external": ["-0.01*sin(x)", "0.01*sin(x)"]})
    assert list(summary["field.external"].values) == ["-0.01*sin(x)", "0.01*sin(x)"]


def test_the_quick_reader_gives_what_xarrays_own_does(plane):
    run = vlaskew.run(plane, output="run.h5")
    assert run.identical(xr.load_dataset("run.h5", engine="h5netcdf"))
    for owner, name, value in (
        ("/", "remark", "é"),
        ("x", "units", "m"),
        ("/", "pair", [1, 2]),
        ("x", "length", [1.0]),
        ("mass", "scale_factor", 2.0),
    ):
        shutil.copy("run.h5", "edited.h5")
        with h5py.File("edited.h5", "a") as file:
            file[owner].attrs[name] = value
        with open("edited.h5", "rb") as stream:
            assert _loading.load(stream) is None, name
    assert list(vlaskew.open("edited.h5").mass.values) == [2, 8]
    with h5py.File("run.h5", "a") as file:
        file["mine"] = 2 * file["x"][()]
        file["mine"].dims[0].attach_scale(file["x"])
    assert vlaskew.open("run.h5").mine.equals(2 * run.x)

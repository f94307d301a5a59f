"""Files on awkward file systems, and under awkward names."""

import fcntl
import os
import pickle
from pathlib import Path

import pytest
import xarray as xr

import vlaskew

LATIN = os.fsdecode(b"caf\xe9")


def test_reading_needs_no_lock(case):
    expected = vlaskew.run(case, output="run.h5")
    with open("run.h5") as holder:
        # HDF5's own lock now fails, as it does on some cluster file systems.
        fcntl.flock(holder, fcntl.LOCK_EX)
        assert vlaskew.open("run.h5").equals(expected)
        with vlaskew.open("run.h5", lazy=True) as lazy:
            assert lazy.equals(expected)


def test_reading_goes_with_xarrays_own(case):
    vlaskew.run(case, output="run.h5")
    with vlaskew.open("run.h5", lazy=True) as ours, xr.open_dataset("run.h5", engine="h5netcdf") as theirs:
        assert vlaskew.open("run.h5").equals(theirs)
        assert ours.equals(theirs)


def test_a_file_is_closed_with_its_dataset(case):
    vlaskew.run(case, output="run.h5")
    before = os.listdir("/dev/fd")
    vlaskew.open("run.h5")
    with vlaskew.open("run.h5", lazy=True) as lazy:
        assert lazy.field_energy[0] > 0
    assert os.listdir("/dev/fd") == before


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("lazy", [False, True])
def test_a_dataset_can_go_to_another_process(case, lazy):
    expected = vlaskew.run(case, output="run.h5")
    with vlaskew.open("run.h5", lazy=lazy) as run:
        sent = pickle.dumps(run)
    assert pickle.loads(sent).equals(expected)


def test_paths_need_not_be_utf8(case):
    folder = Path(LATIN)
    folder.mkdir()
    run = vlaskew.run(case, {"formulation": "sqrt"}, output=folder / "run.h5")
    (folder / "case.toml").write_text(run.attrs["configuration"])
    assert vlaskew.run(folder / "case.toml").equals(run)
    assert vlaskew.resume(folder / "run.h5", {"time.end": 2}).time[-1] == 2
    assert vlaskew.convert(folder / "run.h5", folder / "sw.h5").attrs["formulation"] == "sw"
    assert vlaskew.scan(folder / "case.toml", {"time.end": [1]}, output=folder / "scan").status == "complete"
    later = vlaskew.run(folder / "case.toml", {"initial.file": folder / "run.h5", "time.end": 3})
    assert later.time[0] == 2
    with pytest.raises(vlaskew.InputError, match="already exists"):
        vlaskew.run(case, output=folder / "run.h5")
    with pytest.raises(vlaskew.InputError, match="missing"):
        vlaskew.open(folder / "missing.h5")

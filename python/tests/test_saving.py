import copy
import pickle
from pathlib import Path

import numpy as np
import pytest

import vlaskew


def through_a_file(simulation):
    simulation.save("saved.npz")
    return vlaskew.Simulation.load("saved.npz")


def beam(x, v):
    return (1 + 0.1 * np.cos(x / 2)) * np.exp(-((v - 0.5) ** 2) / 2)


@pytest.fixture(params=["maxwellian", "function", "file", "maxwell"])
def simulation(request, case):
    if request.param == "maxwell":
        return vlaskew.Simulation("weibel", {"time.end": 1})
    if request.param == "function":
        case["species"]["electrons"] = {"modes": 21, "distribution": beam, "adapt": {"tolerance": 1e-3}}
        return vlaskew.Simulation(case, {"field.external": 0.5, "conservation.exact": True})
    if request.param == "maxwellian":
        return vlaskew.Simulation(case)
    vlaskew.run(case, output="start.h5")
    started = vlaskew.Simulation(case, {"initial.file": "start.h5", "time.end": 2})
    Path("start.h5").unlink()
    return started


@pytest.mark.parametrize(
    "duplicate",
    [
        vlaskew.Simulation.copy,
        copy.copy,
        copy.deepcopy,
        lambda one: pickle.loads(pickle.dumps(one)),
        through_a_file,
    ],
)
def test_a_duplicate_goes_on_alone_bit_for_bit(simulation, duplicate):
    simulation.advance(7)
    twin = duplicate(simulation)
    simulation.finish()
    assert twin.steps_taken == 7
    twin.finish()
    assert twin.diagnostics().equals(simulation.diagnostics())
    assert np.array_equal(twin.coefficients["electrons"], simulation.coefficients["electrons"])


def test_a_save_replaces_a_file_only_on_request(case):
    simulation = vlaskew.Simulation(case, {"time.end": 1.02})
    simulation.save("state")
    simulation.finish()
    with pytest.raises(vlaskew.InputError, match="overwrite=True"):
        simulation.save("state")
    simulation.save("state", overwrite=True)
    assert vlaskew.Simulation.load("state").time == 1.02
    assert [path.name for path in Path().iterdir()] == ["state"]


def test_other_files_are_not_loaded(case):
    vlaskew.run(case, output="run.h5")
    np.savez("arrays.npz", a=1)
    vlaskew.Simulation(case).save("cut.npz")
    Path("cut.npz").write_bytes(Path("cut.npz").read_bytes()[:2000])
    for name in ("run.h5", "arrays.npz", "cut.npz", "missing.npz"):
        with pytest.raises(vlaskew.InputError, match=name):
            vlaskew.Simulation.load(name)

import subprocess

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

import vlaskew
from vlaskew import plot

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with plot.style():
        yield
    plt.close("all")


@pytest.fixture
def program():
    """Runs the `vlaskew` on the PATH, which must be of the same build as the package."""
    return lambda *words: subprocess.run(["vlaskew", *words], capture_output=True, text=True, check=False)


@pytest.fixture
def case():
    return {
        "space": {"length": "4*pi", "points": 16, "order": 4},
        "time": {"step": 0.05, "end": 1},
        "species": {"electrons": {"modes": 21, "perturbation": {"amplitude": 0.1}}},
    }


@pytest.fixture
def plane():
    """2D3V under Maxwell, with no two axes alike."""
    ripple = [{"amplitude": 0.1, "mode": [1, -1]}]
    return {
        "space": {"length": [2 * np.pi, 4 * np.pi], "points": [6, 8], "order": 2},
        "velocity": {"dimensions": 3},
        "time": {"step": 0.05, "end": 0.2, "integrator": "rk4"},
        "species": {
            "electrons": {"modes": [7, 5, 3], "thermal_speed": np.array([1, 0.8, 1.2]), "perturbation": ripple},
            "ions": {"charge": 1, "mass": 4, "thermal_speed": 0.5, "modes": (3, 3, 5)},
        },
        "field": {"model": "maxwell", "light_speed": 5, "initial_magnetic": [0, 0, "0.1*sin(x)"]},
    }


@pytest.fixture(scope="session")
def two_stream():
    return vlaskew.run("two_stream", {"space.points": 48, "time.step": 0.05})

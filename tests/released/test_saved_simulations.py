"""Simulations that the release 9dc1053 saved from Python, which every later release must load and continue."""

from pathlib import Path

import numpy as np
import pytest

import vlaskew

DATA = Path(__file__).parents[1] / "data/format_2/python"


@pytest.mark.parametrize("name", ["saved", "saved_function"])
def test_a_saved_simulation_goes_on_to_the_state_that_its_release_reached(name: str) -> None:
    simulation = vlaskew.Simulation.load(DATA / f"{name}_interrupted.npz")
    assert simulation.steps_taken == 10
    simulation.finish()
    complete = vlaskew.Simulation.load(DATA / f"{name}_complete.npz")
    assert complete.finished

    # Another build rounds differently, and may then take other iterations.
    np.testing.assert_allclose(simulation.coefficients["electrons"], complete.coefficients["electrons"], 0, 1e-10)
    reached = simulation.diagnostics()
    for variable, values in complete.diagnostics().drop_vars(["newton_iterations", "krylov_iterations"]).items():
        np.testing.assert_allclose(reached[variable], values, 0, 1e-10, err_msg=str(variable))

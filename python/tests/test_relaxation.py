"""Collisions, layers, fixed species and units reach the library from Python."""

import numpy as np
import pytest

import vlaskew

CASE = {
    "units": {"density": "1e19 m^-3", "temperature": "2 keV"},
    "space": {"length": "1.3 mm", "points": 16, "order": 8},
    "time": {"step": 0.05, "end": 1, "integrator": "rk4"},
    "species": {
        "ions": {"fixed": True, "charge": 1, "density": "1 + 0.1*cos(2*pi*x/Lx)"},
        "electrons": {"modes": 31, "dougherty": "20 GHz", "bgk": 0.1, "krook": "sin(pi*x/Lx)^2"},
    },
    "conservation": {"exact": True},
}


def test_a_run_records_them(tmp_path):
    run = vlaskew.run(CASE, output=tmp_path / "run.h5")
    assert list(run.species.values) == ["electrons"]
    assert run.fixed_density.sel(fixed_species="ions")[0] == pytest.approx(1.1)
    assert abs(run.krook_energy[-1]) > 1e-5
    np.testing.assert_allclose(run.total_energy - run.krook_energy, float(run.total_energy[0]), rtol=1e-13)
    assert all(run[name].attrs["unit_si"] > 0 for name in run.data_vars)
    assert run.x.attrs["unit_si"] * run.attrs["length"] == pytest.approx(1.3e-3)
    assert run.potential.attrs["unit_si"] == pytest.approx(2000)
    assert {"potential", "species_energy", "heat_flux"} <= set(run.data_vars)


def test_a_scan_varies_them(tmp_path):
    values = {"species.electrons.dougherty": [0, "200 GHz"], "units.temperature": ["1 keV"]}
    vlaskew.scan(CASE, values, output=tmp_path / "scan")
    first, second = (vlaskew.open(path) for path in sorted((tmp_path / "scan").glob("*.h5")))
    assert first.potential.attrs["unit_si"] == pytest.approx(1000)
    assert abs(second.heat_flux[-1]).max() < 0.8 * abs(first.heat_flux[-1]).max()


def test_a_saved_layer_keeps_the_target_of_a_function(tmp_path):
    def distribution(x, v):
        return (1 + 0.1 * np.sin(x)) * np.exp(-(v**2) / 2) / np.sqrt(2 * np.pi)

    simulation = vlaskew.Simulation(CASE, {"space.length": "2*pi", "species.electrons.distribution": distribution})
    simulation.advance(3)
    simulation.save(tmp_path / "saved.npz")
    loaded = vlaskew.Simulation.load(tmp_path / "saved.npz")
    simulation.advance(3)
    loaded.advance(3)
    assert loaded.diagnostics().equals(simulation.diagnostics())

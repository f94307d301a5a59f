"""Collisions, layers, fixed species and units reach the library from Python."""

import numpy as np
import pytest

import vlaskew
from vlaskew import plot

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


def test_mixtures_and_boltzmann_electrons_run_copy_and_scan(tmp_path):
    case = CASE | {
        "field": {"boltzmann": {"temperature": "1 keV"}},
        "coulomb": {"logarithm": 12},
        "species": {
            "protons": {
                "charge": 1,
                "mass": 4,
                "modes": 21,
                "thermal_speed": 0.5,
                "bgk": 300,
                "drift": "0.1*sin(2*pi*x/Lx)",
            },
            "atoms": {"charge": 0, "mass": 4, "modes": 21, "thermal_speed": 0.4, "collides": {"protons": "20 GHz"}},
        },
    }
    run = vlaskew.run(case)
    assert run.species_energy.sel(species="atoms")[-1] > 1.01 * run.species_energy.sel(species="atoms")[0]
    np.testing.assert_allclose(run.total_energy, float(run.total_energy[0]), rtol=0, atol=1e-12)
    assert "Boltzmann electrons" in [line.get_label() for line in plot.energies(run, change=True).lines]
    simulation = vlaskew.Simulation(case)
    simulation.advance(7)
    twin = simulation.copy()
    twin.finish()
    assert twin.diagnostics().total_energy == run.total_energy[-1]
    vlaskew.scan(case, {"species.atoms.collides.protons": [0, "20 GHz"]}, output=tmp_path / "scan")
    np.testing.assert_allclose(
        vlaskew.open(tmp_path / "scan/0001.h5").species_energy, run.species_energy, rtol=1e-11
    )

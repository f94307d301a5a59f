"""XDMF, as VTK's own reader sees it; and how the program finds the package."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

import vlaskew
from vlaskew import plot

BOX = {
    "species.electrons.perturbation": {"amplitude": 0.1, "mode": [1, 1, 1]},
    "space.length": [6, 7, 8],
    "space.points": [4, 5, 6],
}
BACKWARD = {"time.step": -0.05, "time.end": -0.2}


def read(path, index):
    reader = vtkXdmfReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    times = reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS())
    reader.UpdateTimeStep(times[index])
    grid = reader.GetOutputDataObject(0)
    data = grid.GetPointData()
    arrays = {data.GetArrayName(n): vtk_to_numpy(data.GetArray(n)).copy() for n in range(data.GetNumberOfArrays())}
    return times, grid, arrays


@pytest.mark.parametrize(("name", "overrides"), [("case", BACKWARD), ("plane", {}), ("plane", BOX)])
def test_vtk_reads_every_map_in_time(request, name, overrides):
    run = vlaskew.run(request.getfixturevalue(name), overrides, output="a & b é.h5")
    Path("views").mkdir()
    vlaskew.export("a & b é.h5", "views/run.xdmf")
    times, grid, arrays = read("views/run.xdmf", 3)

    clock, space = "field_time" if "y" in run.dims else "time", [axis for axis in "xyz" if axis in run.dims]
    assert list(times) == pytest.approx(sorted(run[clock].values))
    assert grid.GetDimensions() == tuple(run.sizes.get(axis, 1) for axis in "xyz")
    corner = grid.GetPoint(grid.GetNumberOfPoints() - 1)
    assert corner[: len(space)] == pytest.approx([run[axis].values[-1] for axis in space])
    now, expected = run.sel({clock: times[3]}, method="nearest"), {}
    for variable, values in now.items():
        if {clock, "x"} <= set(run[variable].dims):
            parts = {f"{variable}_{one.species.item()}": one for one in values if "species" in values.dims}
            expected |= parts or {variable: values}
    assert arrays.keys() == expected.keys() >= {"electric_field", "density_electrons"}
    for title, values in expected.items():
        assert np.array_equal(arrays[title].ravel(), values.transpose(*space[::-1], ...).values.ravel()), title


def test_the_export_copies_nothing_and_moves_with_its_file(plane, program):
    Path("first").mkdir()
    run = vlaskew.run(plane, output="first/run.h5")
    assert program("export", "first/run.h5", "-o", "first/run.xdmf").stdout == "Wrote first/run.xdmf\n"
    os.rename("first", "second")
    assert sorted(os.listdir("second")) == ["run.h5", "run.xdmf"]
    assert np.array_equal(read("second/run.xdmf", -1)[2]["potential"], run.potential[-1].values.ravel())


def test_a_name_that_xdmf_cannot_hold_is_refused(case):
    vlaskew.run(case, output="12:00.h5")
    with pytest.raises(vlaskew.InputError, match="colon"):
        vlaskew.export("12:00.h5", "run.xdmf")


@pytest.mark.parametrize("has_python", [False, True])
def test_without_the_package_the_program_says_how_to_get_it(has_python, tmp_path):
    shutil.copy(shutil.which("vlaskew"), tmp_path)
    if has_python:
        Path("python3").write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -I -S "$@"\n')
        Path("python3").chmod(0o755)
    environment = os.environ | {"PATH": str(tmp_path)}
    said = subprocess.run(["./vlaskew", "plot", "run.h5"], env=environment, capture_output=True, text=True)
    assert said.returncode == 2
    (line,) = said.stderr.splitlines()
    assert "pip install" in line


def test_a_fixed_species_is_exported_and_counts_as_charge(case):
    case["species"]["ions"] = {"charge": 1, "fixed": True, "density": "1 + 0.1*cos(x/2)"}
    run = vlaskew.run(case, output="run.h5")
    vlaskew.export("run.h5", "run.xdmf")
    assert read("run.xdmf", -1)[2]["density_ions"] == pytest.approx(1 + 0.1 * np.cos(run.x.values / 2))
    assert abs(plot.field_map(run, variable="charge_density", on="x", time=0).lines[0].get_ydata()).max() < 1e-12
    with pytest.raises(vlaskew.InputError, match="is fixed"):
        plot.phase_space(run, species="ions")

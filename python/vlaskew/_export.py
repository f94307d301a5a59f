"""XDMF that points ParaView and VisIt at the maps inside an output file."""

import itertools
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import xarray as xr

from . import _files
from ._configuration import PathLike
from ._drafts import draft_of
from ._errors import InputError

_HEAD = """<?xml version="1.0"?>
<Xdmf Version="2.0">
<Domain>
<Grid Name="run" GridType="Collection" CollectionType="Temporal">
"""
_TAIL = "</Grid>\n</Domain>\n</Xdmf>\n"


def _words(numbers: Iterable[float]) -> str:
    return " ".join(map(str, numbers))


class _Maps:
    """Describes the maps of one file, on a grid of three axes whatever the run has."""

    def __init__(self, run: xr.Dataset, link: str) -> None:
        self.link, self.time_axis = link, _files.map_time_axis(run)
        self.points = [run.sizes.get(name, 1) for name in "zyx"]
        self.corner = [float(run[name][0]) if name in run.dims else 0 for name in "zyx"]
        self.spacing = [_files.length_of(run, n) / run.sizes[n] if n in run.dims else 1 for n in "zyx"]
        self.arrays = {str(name): array for name, array in run.items() if {self.time_axis, "x"} <= set(array.dims)}
        if "fixed_density" in run:
            self.arrays["fixed_density"] = run["fixed_density"]
        self.shapes = {name: array.shape for name, array in self.arrays.items()}
        self.attributes = [entry for name in self.arrays for entry in self._attributes(name)]

    def _attributes(self, name: str) -> Iterator[tuple[str, str, list[tuple[int, ...]]]]:
        """Each one's title, its variable, and the leading indices of its components."""
        array = self.arrays[name]
        inner = [range(array.sizes[axis]) for axis in ("component", "component_2") if axis in array.dims]
        components = list(itertools.product(*inner))
        owner = "fixed_species" if name == "fixed_density" else "species"
        if owner not in array.dims:
            yield name, name, components
            return
        for index, species in enumerate(array[owner].values):
            yield (
                f"{name.removeprefix('fixed_')}_{species}",
                name,
                [(index, *component) for component in components],
            )

    def _slab(self, parent: Element, name: str, corner: tuple[int, ...]) -> None:
        shape = self.shapes[name]
        start, count = corner + (0,) * (len(shape) - len(corner)), (1,) * len(corner) + shape[len(corner) :]
        slab = SubElement(parent, "DataItem", ItemType="HyperSlab", Dimensions=_words(self.points), Precision="8")
        selection = SubElement(slab, "DataItem", Dimensions=f"3 {len(shape)}", NumberType="Int", Format="XML")
        selection.text = _words(start + (1,) * len(shape) + count)
        source = SubElement(slab, "DataItem", Dimensions=_words(shape), Precision="8", Format="HDF")
        source.text = f"{self.link}:/{name}"

    def grid(self, index: int, time: float) -> Element:
        grid = Element("Grid", Name="maps", GridType="Uniform")
        SubElement(grid, "Time", Value=repr(time))
        SubElement(grid, "Topology", TopologyType="3DCoRectMesh", Dimensions=_words(self.points))
        geometry = SubElement(grid, "Geometry", GeometryType="ORIGIN_DXDYDZ")
        for numbers in (self.corner, self.spacing):
            SubElement(geometry, "DataItem", Dimensions="3", Precision="8", Format="XML").text = _words(numbers)
        for title, name, components in self.attributes:
            kind = {1: "Scalar", 3: "Vector", 9: "Tensor"}[len(components)]
            parent = SubElement(grid, "Attribute", Name=title, AttributeType=kind, Center="Node")
            if kind != "Scalar":
                # The file keeps components apart, and XDMF wants them side by side at each point.
                join = f"JOIN({', '.join(f'${n}' for n in range(len(components)))})"
                size = _words([*self.points, len(components)])
                parent = SubElement(
                    parent, "DataItem", ItemType="Function", Function=join, Dimensions=size, Precision="8"
                )
            for component in components:
                self._slab(parent, name, component if name == "fixed_density" else (index, *component))
        indent(grid, " ")
        return grid


def export(path: PathLike, output: PathLike) -> None:
    """Write XDMF through which ParaView and VisIt read the fields and moments of an output file, in time.

    It copies no data, and finds the file by a relative path. Export again after the run has gone further.
    """
    if Path(output).suffix.lower() not in (".xdmf", ".xmf"):
        raise InputError(f"{os.fspath(output)}: end the name in .xdmf or .xmf")
    link = os.path.relpath(os.path.realpath(path), os.path.dirname(os.path.realpath(output)))
    with _files.open(path, lazy=True) as run:
        if ":" in link or not link.isprintable() or link != link.strip():
            raise InputError(f"{link!r}: XDMF cannot name a file by such a path; rename it, with no colon")
        maps = _Maps(run, link)
        times: list[float] = run[maps.time_axis].values.tolist()
    with draft_of(output) as draft, draft.open("w", encoding="utf-8") as file:
        file.write(_HEAD)
        # Readers take the times to rise, which those of a backward run do not.
        for index in sorted(range(len(times)), key=times.__getitem__):
            file.write(tostring(maps.grid(index, times[index]), encoding="unicode") + "\n")
        file.write(_TAIL)

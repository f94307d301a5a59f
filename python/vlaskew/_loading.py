"""A whole output file in memory, through HDF5's own calls.

xarray's general reader takes a quarter of a second over the axes of a small file, which is many times the run.
"""

from typing import IO, Any

import h5py
import numpy as np
import xarray as xr
from h5py import h5a, h5d, h5ds, h5o, h5s, h5t

_OF_AXES = {b"CLASS", b"NAME", b"DIMENSION_LIST", b"REFERENCE_LIST"}
_TO_DECODE = {"_FillValue", "missing_value", "scale_factor", "add_offset", "coordinates"}


class _Edited(Exception):
    """The file holds something that vlaskew does not write."""


def _attributes(owner: Any) -> dict[str, Any]:
    names: list[bytes] = []
    h5a.iterate(owner, names.append, index_type=h5py.h5.INDEX_CRT_ORDER)
    attributes = {}
    for name in names:
        if name in _OF_AXES:
            continue
        attribute = h5a.open(owner, name)
        kind = attribute.get_type()
        is_text = isinstance(kind, h5t.TypeStringID)
        if attribute.shape != () or name.startswith(b"_") or (is_text and kind.is_variable_str()):
            raise _Edited
        value = np.empty((), f"S{kind.get_size()}" if is_text else kind.dtype)
        attribute.read(value, kind)
        attributes[name.decode()] = value.item().decode(errors="surrogateescape") if is_text else value[()]
    return attributes


def _variable(name: str, dataset: Any, names: dict[Any, str]) -> tuple[list[str], Any, dict[str, Any]]:
    attributes, shape, dtype = _attributes(dataset), dataset.shape, dataset.dtype
    if h5a.exists(dataset, b"DIMENSION_LIST"):
        axes = [h5ds.iterate(dataset, axis, names.get) for axis in range(len(shape))]
    else:
        axes = [name] if h5ds.is_scale(dataset) else [None]
    if None in axes or _TO_DECODE & attributes.keys():
        raise _Edited
    if dtype.kind == "O":
        return axes, h5py.Dataset(dataset).asstr()[()].astype(str), attributes
    values = np.empty(shape, dtype.type)
    dataset.read(h5s.ALL, h5s.ALL, values)
    return axes, values, attributes


def load(source: IO[bytes] | str) -> xr.Dataset | None:
    """Give None for a file that someone has edited in a way that only the general reader knows."""
    # Each chunk is read once, and a cache for each variable costs more to set up than a small one does to read.
    with h5py.File(source, locking=False, rdcc_nbytes=0, rdcc_nslots=1) as file:
        root = file["/"]
        members = {name: h5o.open(root.id, name.encode()) for name in root}
        datasets = {name: member for name, member in members.items() if isinstance(member, h5d.DatasetID)}
        names = {dataset: name for name, dataset in datasets.items()}
        try:
            variables = {name: _variable(name, dataset, names) for name, dataset in datasets.items()}
            return xr.Dataset(variables, attrs=_attributes(root.id))
        except _Edited:
            return None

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
    try:
        h5a.iterate(owner, names.append, index_type=h5py.h5.INDEX_CRT_ORDER)
    except RuntimeError:
        # Whoever made this object did not keep that order.
        raise _Edited from None
    attributes = {}
    for name in names:
        if name in _OF_AXES:
            continue
        attribute = h5a.open(owner, name)
        kind = attribute.get_type()
        is_text = isinstance(kind, h5t.TypeStringID)
        # h5py would read an array past the end of a single value.
        if attribute.shape != () or name.startswith(b"_") or (is_text and kind.is_variable_str()):
            raise _Edited
        value = np.empty((), f"S{kind.get_size()}" if is_text else kind.dtype)
        attribute.read(value, kind)
        attributes[name.decode()] = value.item().decode(errors="surrogateescape") if is_text else value[()]
    return attributes


def _variable(name: str, dataset: Any, names: dict[Any, str]) -> tuple[list[str], Any, dict[str, Any]]:
    attributes, shape, kind = _attributes(dataset), dataset.shape, dataset.get_type()
    if h5a.exists(dataset, b"DIMENSION_LIST"):
        axes = [h5ds.iterate(dataset, axis, names.get) for axis in range(len(shape))]
    else:
        axes = [name] if h5ds.is_scale(dataset) else [None]
    if None in axes or _TO_DECODE & attributes.keys():
        raise _Edited
    if isinstance(kind, h5t.TypeStringID):
        return axes, h5py.Dataset(dataset).asstr()[()].astype(str), attributes
    values = np.empty(shape, np.float64 if kind == h5t.NATIVE_DOUBLE else kind.dtype.type)
    dataset.read(h5s.ALL, h5s.ALL, values, h5t.NATIVE_DOUBLE if values.dtype == np.float64 else None)
    return axes, values, attributes


def _contents(root: Any) -> xr.Dataset:
    members = ((name, h5o.open(root.id, name.encode())) for name in root)
    names = {member: name for name, member in members if isinstance(member, h5d.DatasetID)}
    variables = {name: _variable(name, dataset, names) for dataset, name in names.items()}
    return xr.Dataset(variables, attrs=_attributes(root.id))


def load(source: IO[bytes] | str) -> xr.Dataset | None:
    """Give None for a file that someone has edited in a way that only the general reader knows."""
    # Each chunk is read once, and a cache for each variable costs more to set up than a small one does to read.
    with h5py.File(source, locking=False, rdcc_nbytes=0, rdcc_nslots=1) as file:
        try:
            return _contents(file["/"])
        except _Edited:
            return None

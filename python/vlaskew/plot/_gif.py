"""GIF with one palette for all frames, so that nothing flickers."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from matplotlib.colors import Colormap
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.uint8]
_FOR_COLOUR_MAPS, _GREYS = 208, 16


def _packed(pixels: Pixels) -> NDArray[np.int32]:
    return np.asarray(pixels[..., :3].astype(np.int32) @ np.array([1 << 16, 1 << 8, 1], np.int32))


def _distances(packed: NDArray[np.int32], palette: Pixels) -> NDArray[np.float64]:
    colours, known = ((packed[:, None] >> [16, 8, 0]) & 255).astype(float), palette.astype(float)
    return np.asarray((colours**2).sum(axis=1)[:, None] - 2 * colours @ known.T + (known**2).sum(axis=1))


def _palette(first: Pixels, colour_maps: Sequence[Colormap]) -> Pixels:
    """Most entries follow the colour maps. The rest go to greys, and to the colours that are farthest from all."""
    steps = np.linspace(0, 1, _FOR_COLOUR_MAPS // max(len(colour_maps), 1))
    greys = np.repeat(np.linspace(0, 255, _GREYS).astype(np.uint8)[:, None], 3, axis=1)
    palette = np.vstack([greys, *(np.asarray(colours(steps, bytes=True))[:, :3] for colours in colour_maps)])
    seen = np.unique(_packed(first))
    nearest = _distances(seen, palette).min(axis=1)
    while len(palette) < 255 and nearest.max() > 0:
        added = ((seen[nearest.argmax()] >> np.array([[16, 8, 0]])) & 255).astype(np.uint8)
        palette, nearest = np.vstack([palette, added]), np.minimum(nearest, _distances(seen, added)[:, 0])
    return palette


def write_gif(path: Path, frames: Iterator[Pixels], colour_maps: Sequence[Colormap], fps: float) -> None:
    first = next(frames)
    palette = _palette(first, colour_maps)
    # Pillow's own match to a palette keeps six bits of each channel, which would show as bands.
    entries = np.full(1 << 24, -1, np.int16)

    def indexed(pixels: Pixels) -> Image.Image:
        packed = _packed(pixels)
        new = np.unique(packed[entries[packed] < 0])
        entries[new] = _distances(new, palette).argmin(axis=1)
        image = Image.fromarray(entries[packed].astype(np.uint8))
        image.putpalette(palette.tobytes())
        return image

    images = map(indexed, itertools.chain([first], frames))
    # GIF counts in hundredths of a second, and viewers slow down anything under two.
    duration = 10 * max(round(100 / fps), 2)
    next(images).save(path, save_all=True, append_images=images, duration=duration, loop=0, optimize=False)

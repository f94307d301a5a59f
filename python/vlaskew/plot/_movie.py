"""Any picture in time, as GIF or mp4."""

import contextlib
import itertools
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap
from matplotlib.figure import Figure

from .._configuration import PathLike
from .._drafts import draft_of
from .._errors import InputError, RunError, invalid
from ._animation import Animation
from ._gif import Pixels, write_gif
from ._overview import has_field_lines
from ._pictures import figure_of, implied_picture
from ._select import Species, is_number, require, space_dimensions
from ._style import style

# H.264 as slide programs play it: even sides, 4:2:0, and the colours that they assume at this size.
_ENCODING = (
    "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white,scale=out_color_matrix=bt709 -colorspace bt709 "
    "-vcodec h264 -pix_fmt yuv420p -crf 16 -movflags +faststart"
)


def _ffmpeg() -> str | None:
    return shutil.which(str(plt.rcParams["animation.ffmpeg_path"]))


def _write_mp4(path: Path, frames: Iterator[Pixels], fps: float) -> None:
    first = next(frames)
    source = f"-f rawvideo -pix_fmt rgba -s {first.shape[1]}x{first.shape[0]} -framerate {fps} -i -"
    command = [_ffmpeg() or "", "-loglevel", "error", *source.split(), *_ENCODING.split(), f"file:{path}"]
    with tempfile.TemporaryFile() as log:
        encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log)
        # If ffmpeg stops reading, its log says why.
        with contextlib.suppress(BrokenPipeError), encoder:
            assert encoder.stdin
            for frame in itertools.chain([first], frames):
                encoder.stdin.write(frame.tobytes())
        if encoder.wait() != 0:
            log.seek(0)
            raise RunError(f"ffmpeg failed: {' '.join(log.read().decode(errors='replace').split())}")


def _frames(figure: Figure, animation: Animation) -> Iterator[Pixels]:
    canvas: Any = FigureCanvasAgg(figure)
    # Laid out once, so that the axes stand still.
    figure.draw_without_rendering()
    figure.set_layout_engine(None)
    for time in animation.times():
        animation.show(time)
        canvas.draw()
        yield np.array(canvas.buffer_rgba())


def _colour_maps(figure: Figure) -> list[Colormap]:
    found: list[Colormap] = []
    for artist in figure.findobj(lambda artist: getattr(artist, "colorbar", None) is not None):
        if isinstance(artist, ScalarMappable) and artist.get_cmap() not in found:
            found.append(artist.get_cmap())
    return found


def _usual_picture(run: xr.Dataset, options: dict[str, Any]) -> str:
    if len(space_dimensions(run)) < 2 or "velocities" in options:
        return "phase_space"
    if has_field_lines(run) and not {"log", "change"} & options.keys():
        return "field_lines"
    options["variable"] = "density"
    return "field_map"


def movie(
    run: xr.Dataset,
    path: PathLike,
    *,
    species: Species = None,
    fps: float = 8,
    dpi: float | None = None,
    picture: str | None = None,
    frames: int | None = None,
    **options: Any,
) -> None:
    """Write a picture in time, on one scale, as .gif, or as .mp4 if ffmpeg is installed.

    `picture` names a function of this module, and `options` go to it. By default it is phase space; with more axes
    of space, the field lines or the density. There is a frame for each snapshot, or for up to 200 maps; `frames`
    sets another limit. A single picture is 1280 by 720 pixels, unless `dpi` says otherwise.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (".gif", ".mp4"):
        raise InputError(f"{os.fspath(path)}: end the name in .gif or .mp4")
    if suffix == ".mp4" and not _ffmpeg():
        raise InputError(f"{os.fspath(path)}: this format needs ffmpeg; install it, or write a .gif")
    for name, value in (("fps", fps), ("dpi", dpi), ("frames", frames)):
        if value is not None and not (is_number(value) and value > 0 and (name != "frames" or value % 1 == 0)):
            raise invalid(name, f"must be a positive {'whole ' * (name == 'frames')}number, but is {value!r}")
    if "time" in options:
        raise invalid("time", "a movie shows all times; select a stretch of the run to show fewer")
    require(run)
    options |= {} if species is None else {"species": species}
    picture = picture or implied_picture(options) or _usual_picture(run, options)
    if picture == "field_map" and len(space := space_dimensions(run)) == 1:
        options.setdefault("on", space)

    animation = Animation(frames and int(frames))
    with draft_of(path) as draft:
        figure = figure_of(run, picture, options | {"time": animation})
        # From here on it draws on a canvas of its own, whatever the user's back end is.
        plt.close(figure)
        figure.set_dpi(dpi or (1920 if picture == "overview" else 1280) / figure.get_figwidth())
        with style(), plt.rc_context({} if picture == "overview" else {"font.size": 14}):
            if suffix == ".gif":
                write_gif(draft, _frames(figure, animation), _colour_maps(figure), fps)
            else:
                _write_mp4(draft, _frames(figure, animation), fps)

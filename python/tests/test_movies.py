import subprocess
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageSequence

import vlaskew
from vlaskew import plot
from vlaskew.__main__ import main
from vlaskew.plot._animation import Animation
from vlaskew.plot._pictures import PICTURES


def gif_frames(path):
    with Image.open(path) as movie:
        return np.array([frame.convert("RGB") for frame in ImageSequence.Iterator(movie)], int)


def test_gif_and_mp4_are_fit_for_a_talk(case):
    vlaskew.run(case, {"output.snapshot_every": 0.5}, output="run.h5")
    assert main(["movie", "run.h5"]) == main(["movie", "run.h5", "-o", "run.mp4"]) == 0
    gif = gif_frames("run.gif")
    assert gif.shape == (3, 720, 1280, 3)
    assert not np.array_equal(gif[0], gif[2])

    # The colour bar is the last column whose blue varies all the way up. It stands still, and has no bands.
    shades = np.array([len(set(column)) for column in gif[0, :, :, 0].T])
    bar = np.flatnonzero(shades > 120)[-1] - 5
    assert bar > 1050
    assert (gif[:, 60:, bar - 10 :] == gif[0, 60:, bar - 10 :]).all()
    assert abs(np.diff(gif[0, 100:580, bar], axis=0)).max() <= 6

    decode = "ffmpeg -i run.mp4 -f rawvideo -pix_fmt rgb24 -"
    decoded = subprocess.run(decode.split(), capture_output=True, check=True)
    assert b"h264" in decoded.stderr
    assert b"yuv420p" in decoded.stderr
    assert abs(np.frombuffer(decoded.stdout, np.uint8).reshape(gif.shape) - gif).mean() < 3


def test_every_picture_moves(plane):
    brief = {"time.end": 0.6, "output.snapshot_every": 0.3}
    run = vlaskew.run(plane, brief)
    sheets = vlaskew.run(
        plane,
        brief | {"field.initial_magnetic": ["1e-3*cos(2*pi*y/Ly)", 0, 0], "field.external_magnetic": [0, 0, 0]},
    )
    bounded = vlaskew.run("floating_sheath", {"time.step": 0.02, "time.end": 0.6, "output.every": 0.1})
    for name, draw in PICTURES.items():
        animation = Animation(3)
        drawn = draw({"reconnected_flux": sheets, "wall_fluxes": bounded}.get(name, run), time=animation)
        seen = []
        for time in animation.times():
            animation.show(time)
            for axes in drawn.axes[:1] if name == "overview" else [drawn]:
                seen.append((axes.get_title("left"), *(line.get_xdata()[0] for line in axes.lines)))
        assert list(animation.times()) == pytest.approx([0, 0.3, 0.6]), name
        assert seen[0] != seen[2], name


def test_a_movie_of_maps_keeps_one_scale(plane):
    plot.movie(vlaskew.run(plane), "flow.gif", variable="mean_velocity", component="x", frames=3, dpi=40)
    first, _, last = gif_frames("flow.gif")
    # It starts from rest, in the pale middle of the scale that its end fills.
    assert first[60:120, 145:165].min() > 230
    assert last[40:140, 145:165].min() < 100


def test_a_failed_movie_leaves_the_old_one(case, monkeypatch):
    run, old = vlaskew.run(case), Path("movie.mp4")
    old.write_text("old")
    for encoder, error, cause in (("false", vlaskew.RunError, "failed"), ("absent", vlaskew.InputError, ".gif")):
        monkeypatch.setitem(matplotlib.rcParams, "animation.ffmpeg_path", encoder)
        with pytest.raises(error, match=cause):
            plot.movie(run, old, frames=2, dpi=20)
    assert list(Path().iterdir()) == [old]
    assert old.read_text() == "old"

"""Run the shipped examples, and redraw the pictures of the manual: python examples/gallery.py docs/images"""

import argparse
import functools
import re
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import vlaskew
from vlaskew import plot

ROOT = Path(__file__).parents[1]
# Each example's picture, and its arguments.
EXAMPLES = {
    "linear_landau": (plot.field_amplitude, {}),
    "nonlinear_landau": (plot.phase_space, {}),
    "two_stream": (plot.phase_space, {}),
    "bump_on_tail": (plot.phase_space, {}),
    "ion_acoustic": (plot.field_map, {"species": "ions"}),
    "free_streaming": (plot.phase_space, {}),
    "production": (plot.drifts, {}),
    "fast_nonlinear_landau": (plot.field_amplitude, {}),
    "fast_two_stream": (plot.field_amplitude, {}),
    "long_nonlinear_landau": (plot.phase_space, {}),
    "plasma_echo": (plot.field_map, {}),
    "keen_wave": (plot.phase_space, {"change": True}),
    "accelerated_beam": (plot.field_map, {"variable": "mean_velocity", "on": "time"}),
    "noisy_two_stream": (plot.phase_space, {"time": 50}),
    "collisional_landau": (plot.field_amplitude, {}),
    "wave_packet": (plot.field_map, {"si": True}),
    "jeans": (plot.field_amplitude, {}),
    "landau_2d": (plot.field_map, {"variable": "density", "time": 1}),
    "landau_3d": (plot.field_map, {"variable": "potential", "on": "z,x"}),
    "bernstein": (plot.dispersion, {}),
    "dory_guest_harris": (plot.phase_space, {"on": "vx,vy", "change": False}),
    "weibel": (plot.field_map, {}),
    "whistler": (plot.field_amplitude, {}),
    "proton_cyclotron": (plot.field_amplitude, {"si": True}),
    "oblique_alfven": (plot.field_amplitude, {}),
    "ion_sound": (plot.field_amplitude, {}),
    "orszag_tang": (plot.field_lines, {"time": 400}),
    "orszag_tang_hybrid": (plot.field_lines, {"time": 400}),
    "pair_reconnection": (plot.reconnected_flux, {}),
    "reconnection": (plot.field_lines, {}),
    "temperature_equilibration": (plot.energies, {"si": True}),
    "collisional_sheath": (plot.phase_space, {"species": "ions"}),
    "shock_tube": (plot.densities, {}),
    "ion_acoustic_turbulence": (plot.field_map, {"variable": "density"}),
    "floating_sheath": (plot.densities, {}),
    "rf_sheath": (plot.wall_fluxes, {}),
    "thermionic_diode": (plot.phase_space, {"velocities": (-3, 6)}),
    "laser_slab": (plot.field_map, {"variable": "electric_field", "component": "y"}),
    "biased_wall": (plot.field_map, {"variable": "density", "on": "y,x"}),
}
SCANS = {
    "landau_scan": {"space.length": 2 * np.pi / np.linspace(0.3, 0.6, 4)},
    "two_stream_scan": {"species.right_beam.drift": np.linspace(0.6, 2, 8)},
}


@functools.cache
def run(name, kept):
    if kept is None:
        return vlaskew.run(name)
    path = kept / f"{name}.h5"
    return vlaskew.resume(path) if path.exists() else vlaskew.run(name, output=path)


def example(name, kept):
    draw, arguments = EXAMPLES[name]
    figure, axes = plt.subplots(figsize=(4.6, 2.9))
    draw(run(name, kept), axes, **arguments)
    return figure, 90


def scan(name, kept):
    figure = plot.scan(vlaskew.scan(name, SCANS[name]))
    figure.set_size_inches(5.6, 2.9)
    return figure, 74


def front(name, kept):
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.4), width_ratios=(1.2, 1))
    plot.phase_space(run("two_stream", kept), left).set_title("Two-stream instability, 1D1V")
    plot.field_lines(run("reconnection", kept), right).set_title("Magnetic reconnection, 2D3V")
    return figure, 90


def reconnection_overview(name, kept):
    return plot.overview(run("reconnection", kept)), 70


def tutorial(name, kept):
    case = re.search(r"```toml\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)[1]
    if name == "overview":
        return plot.overview(vlaskew.run(case)), 85
    return plot.scan(vlaskew.scan(case, {"constants.k": np.linspace(0.15, 0.4, 6)}, {"time.end": 40})), 80


PICTURES = (
    dict.fromkeys(EXAMPLES, example)
    | dict.fromkeys(SCANS, scan)
    | {"front": front, "overview": tutorial, "scan": tutorial, "gem": reconnection_overview}
)


def save_small(figure, dpi, path):
    figure.savefig(path, dpi=dpi)
    with Image.open(path) as image:
        indexed = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    indexed.save(path, optimize=True)


def main(words=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=PICTURES, default=PICTURES, metavar="NAME", help="%(choices)s")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the runs there, and use those it holds")
    arguments = parser.parse_args(words)
    for name in arguments.only:
        with plot.style(), warnings.catch_warnings():
            warnings.simplefilter("ignore", vlaskew.RunWarning)
            save_small(*PICTURES[name](name, arguments.keep), arguments.folder / f"{name}.png")
        plt.close("all")
        print(name, flush=True)


if __name__ == "__main__":
    main()

"""`vlaskew plot`, `movie` and `export`, which are also `python -m vlaskew` and those words."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any, NoReturn

import vlaskew

from ._drafts import draft_of
from ._errors import invalid

_PICTURES = (
    "overview, phase_space, field_map, field_lines, reconnected_flux, densities, wall_fluxes, field_amplitude, "
    "energies, wave_spectrum, dispersion, hermite_spectrum or drifts"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}; see `{self.prog} --help`\n")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"expected a positive whole number, but got {text!r}")
    return int(text)


def _number(text: str) -> float:
    try:
        return vlaskew._core.evaluate_number(text)
    except vlaskew.InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _place(text: str) -> tuple[str, float | str]:
    axis, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected AXIS=VALUE, but got {text!r}")
    return axis, value if value == "mean" else _number(value)


def _add_picture_options(command: argparse.ArgumentParser) -> None:
    add, switch = command.add_argument, argparse.BooleanOptionalAction
    add("-p", "--picture", metavar="NAME", help=f"{_PICTURES}; by default, one that suits the run and the options")
    add("--variable", metavar="NAME", help="a map of the output, such as magnetic_field; current; charge_density")
    add("--component", metavar="x|y|z", help="of a vector; two letters for the pressure")
    add("--species", action="append", metavar="NAME", help="may be repeated; by default those like the first")
    add("--on", metavar="AXES", help="one or two of x, y, z, time, vx, vy and vz, such as x,vy")
    add("--at", action="append", type=_place, metavar="AXIS=VALUE", help="hold another axis there; or y=mean")
    add("--velocities", nargs=2, type=_number, metavar=("LOW", "HIGH"), help="the range of f's velocity axes")
    add("--frequencies", nargs=2, type=_number, metavar=("LOW", "HIGH"), help="the range of a dispersion diagram")
    add("--log", action=switch, help="a logarithmic scale; by default for a weak beam")
    add("--change", action=switch, help="the departure from the start; by default for f with a weak wave")
    add("--si", action="store_true", help="label in SI, for a run with [units]; the options stay normalised")
    add("--dpi", type=_positive, metavar="N", help="pixels to the inch")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="vlaskew", description="Look at the output of vlaskew.")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, formats, purpose in (
        ("plot", ".png, .pdf or .svg", "Draw a run, or a scan's folder against theory."),
        ("movie", ".gif, or .mp4 with ffmpeg", "Animate a picture of a run."),
        ("export", ".xdmf or .xmf", "Let ParaView and VisIt open a run's fields and moments, without a copy."),
    ):
        command = commands.add_parser(name, help=purpose, description=purpose, argument_default=argparse.SUPPRESS)
        suffix = re.split("[ ,]", formats)[0]
        command.set_defaults(suffix=suffix, output=None)
        command.add_argument("input", type=Path, metavar="OUT.h5")
        command.add_argument("-o", "--output", type=Path, help=f"{formats}; by default the input's name + {suffix}")
        if name != "export":
            _add_picture_options(command)
        if name == "plot":
            command.add_argument("--time", type=_number, metavar="T", help="the nearest instant, not the last")
            command.add_argument("--key", help="for a scan, the setting along the horizontal axis")
        if name == "movie":
            command.add_argument("--fps", type=_positive, metavar="N", help="frames per second; by default 8")
            command.add_argument("--frames", type=_positive, metavar="N", help="at most this many")
    return parser


def _draw(command: str, source: Path, output: Path, options: dict[str, Any]) -> None:
    # Imported late, so that --help and export are quick.
    import matplotlib
    from matplotlib.backend_bases import FigureCanvasBase

    matplotlib.use("agg")
    from . import plot
    from .plot._pictures import figure_of, implied_picture

    if "at" in options:
        options["at"] = dict(options["at"])
    if command == "movie":
        with vlaskew.open(source, lazy=True) as run:
            return plot.movie(run, output, **options)
    if output.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise vlaskew.InputError(f"{output}: end the name in a picture's format, such as .png, .pdf or .svg")
    dpi = options.pop("dpi", 150)
    with draft_of(output) as draft:
        if source.is_dir():
            if unused := [name for name in options if name != "key"]:
                raise invalid(unused[0], "does not apply to a scan; draw one of its members instead")
            figure = plot.scan(vlaskew.open_scan(source), **options)
        else:
            with vlaskew.open(source, lazy=True) as run:
                picture = options.pop("picture", None) or implied_picture(options) or "overview"
                figure = figure_of(run, picture, options)
        figure.savefig(draft, dpi=dpi)


def main(words: list[str] | None = None) -> int:
    """Give the exit status, with the meanings of the `vlaskew` program's."""
    options = vars(_parser().parse_args(words))
    command, source, output, suffix = (options.pop(name) for name in ("command", "input", "output", "suffix"))
    output = output or Path((source.resolve().name if source.is_dir() else source.stem) + suffix)
    flags = set(options)
    try:
        if output.exists() and source.exists() and output.samefile(source):
            raise vlaskew.InputError(f"{output}: this is the input; end the output's name in {suffix}")
        if command == "export":
            vlaskew.export(source, output)
        else:
            _draw(command, source, output, options)
    except (vlaskew.Error, OSError) as error:
        # The message of an error in an argument begins with that argument's name, which here is an option.
        dashes = "--" if isinstance(error, vlaskew.Error) and error.key in flags else ""
        print(f"error: {dashes}{error}", file=sys.stderr)
        return 2 if isinstance(error, vlaskew.InputError) else 1
    except KeyboardInterrupt:
        return 130
    print(f"Wrote {output}")
    return 0


if __name__ == "__main__":
    sys.exit(main())

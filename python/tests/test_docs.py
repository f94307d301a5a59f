"""Runs every command and snippet of the manual, page by page, in an empty folder."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
import warnings
from pathlib import Path

import pytest
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

import vlaskew
from vlaskew.__main__ import main

ROOT = Path(__file__).parents[2]
PAGES = {page.stem: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
# What cannot run within a test, and why. Only its syntax is checked.
LEFT_OUT = {
    r"#SBATCH": "needs Slurm",
    r"KOKKOS_PREFIX=": "needs a GPU; .ci/run builds each preset whose Kokkos is installed",
    r"sudo apt-get install g\+\+": "changes the system; test_the_install_line_has_the_builds_packages checks it",
    r"pip install|build-deb": "builds everything again; tests/packaging/check-packages runs it",
    r"cmake --install": "builds everything again; the test in tests/packaging/ installs this build",
    r"build-fuzz": "needs clang, and takes ten minutes",
    r"build-portable": "builds everything again",
    r"\./run --perf": "takes half an hour",
    r"vlaskew benchmark": "takes half a minute; test_report.py runs a small one",
}
OPEN_MPI = dict.fromkeys(
    ("OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "OMPI_MCA_rmaps_base_oversubscribe"), "1"
)


@pytest.fixture(autouse=True)
def _without_layout(monkeypatch):
    """Fitting the labels into the figure takes most of a picture's time. test_movies.py covers it."""
    monkeypatch.setattr(ConstrainedLayoutEngine, "execute", lambda *_: None)


def blocks_of(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", PAGES[page].read_text(), re.MULTILINE | re.DOTALL)


def has_mpi():
    return "libmpi" in subprocess.run(["ldd", shutil.which("vlaskew")], capture_output=True, text=True).stdout


def run_shell(block):
    """Gives what was printed. The built program stands in for ./run, and pictures are drawn in this process."""
    if any(re.search(pattern, block) for pattern in LEFT_OUT):
        subprocess.run(["sh", "-n"], input=block, text=True, check=True)
        return ""
    printed = ""
    for given in block.replace("\\\n", "").splitlines():
        line = re.sub(r"^\./run( (?=\S+\.toml))?", lambda found: "vlaskew run " if found[1] else "vlaskew", given)
        words = shlex.split(line, comments=True)
        if words[:1] == ["vlaskew"] and words[1] in ("plot", "movie", "export"):
            assert main(words[1:] + ["--dpi", "50"] * (words[1] != "export")) == 0, line
        elif words:
            if words[0] == "mpirun" and not has_mpi():
                pytest.skip("this build has no MPI")
            done = subprocess.run(line, shell=True, capture_output=True, text=True, env=os.environ | OPEN_MPI)
            assert done.returncode == 0, f"{line}\n{done.stderr}"
            printed += done.stdout + done.stderr
    return printed


def check_toml(block):
    """A block that starts with a file's name becomes that file. One that is not whole goes over a small case."""
    if name := re.match(r"# (\S+\.toml)", block):
        Path(name[1]).write_text(block)
    settings = tomllib.loads(block)
    small = {"space": {"length": "2*pi/0.26", "points": 16}, "time": {"step": 0.1, "end": 1}, "species": {"e": {}}}
    vlaskew.check(small | settings)


def follow(page):
    Path("configs").symlink_to(ROOT / "configs")
    names, printed = {}, ""
    for language, block in blocks_of(page):
        if language == "python":
            exec(compile(block, page, "exec"), names)
        elif language == "sh":
            printed += run_shell(block)
        elif language == "toml":
            check_toml(block)
        elif language == "cmake":
            project = (ROOT / "examples/cpp/CMakeLists.txt").read_text()
            assert set(block.replace("my_program", "landau").splitlines()) <= set(project.splitlines())
        elif language == "text":
            # What a command printed. Its figures may differ between machines, but not its words.
            for line in block.splitlines():
                assert re.search(r"\S+".join(map(re.escape, re.split(r"-?\d[\d.e+-]*", line))), printed), line
        else:
            assert language == "math", f"{page} has a block of {language!r}, which nothing checks"
    return printed


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)])
def test_a_page_can_be_followed(page):
    with warnings.catch_warnings():
        is_first_reading = page in ("README", "tutorial")
        warnings.simplefilter("error" if is_first_reading else "ignore", vlaskew.RunWarning)
        printed = follow(page)
    assert not is_first_reading or "warning" not in printed


def test_all_that_is_left_out_is_still_in_the_manual():
    shell = "".join(block for page in PAGES for language, block in blocks_of(page) if language == "sh")
    assert [pattern for pattern in LEFT_OUT if not re.search(pattern, shell)] == []


def test_the_install_line_has_the_builds_packages():
    needed = re.search(r"build_packages=\((.*?)\)", (ROOT / "cmake/dependencies.sh").read_text(), re.DOTALL)[1]
    assert {name for name in needed.split() if "mpi" not in name} <= set(blocks_of("installing")[0][1].split())


def test_links_lead_somewhere():
    """As a repository's own viewer follows them. MkDocs checks those of the site."""
    for page in PAGES.values():
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name} links to {name}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
                assert anchor in anchors, f"{page.name} links to {name}#{anchor}"


def test_each_example_has_its_picture():
    gallery = runpy.run_path(str(ROOT / "examples/gallery.py"))
    shown = re.findall(r"\]\(images/(\w+)\.png\)", PAGES["examples"].read_text())
    assert sorted(shown) == sorted(vlaskew.example()) == sorted(gallery["EXAMPLES"] | gallery["SCANS"])
    gallery["main"]([".", "--only", "fast_two_stream"])
    with Image.open("fast_two_stream.png") as drawn, Image.open(ROOT / "docs/images/fast_two_stream.png") as kept:
        assert drawn.size == kept.size


def test_paper_figures(monkeypatch):
    chosen = ["nonlinear_landau_section"]
    monkeypatch.setattr(sys, "argv", ["paper_figures.py", "figures", "--only", *chosen])
    runpy.run_path(str(ROOT / "examples/paper_figures.py"), run_name="__main__")
    assert sorted(path.stem for path in Path("figures").iterdir()) == chosen

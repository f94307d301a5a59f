"""Hooks for MkDocs: the README is the home page, and mathematics becomes MathML, which needs no script."""

import html
import re
from functools import partial
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files

_MATHEMATICS = {
    "inline": r'<span class="arithmatex">\\\((.*?)\\\)</span>',
    "block": r'<pre><code class="language-math">(.*?)</code></pre>',
}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root = Path(config.docs_dir).parent
    readme = re.sub(r"(?<=\]\()docs/", "", (root / "README.md").read_text(encoding="utf-8"))
    files.append(File.generated(config, "index.md", content=readme))
    for name in ("CITATION.cff", "LICENSE"):
        files.append(File.generated(config, name, abs_src_path=str(root / name)))
    return files


def _typeset(found: re.Match[str], display: str) -> str:
    mathml = convert(html.unescape(found[1]), display=display)
    # A command that the converter does not know is passed through as text.
    if "\\" in mathml:
        raise PluginError(f"cannot typeset {found[1]}")
    return f"<p>{mathml}</p>" if display == "block" else mathml


def on_page_content(content: str, **_: Any) -> str:
    for display, pattern in _MATHEMATICS.items():
        content = re.sub(pattern, partial(_typeset, display=display), content, flags=re.DOTALL)
    return content

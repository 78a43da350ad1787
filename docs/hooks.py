"""What MkDocs needs beyond the pages, which are written to read well in the repository too."""

import html
import io
import os
import posixpath
import re
import sys
from argparse import ArgumentParser, _SubParsersAction
from contextlib import redirect_stdout, suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parent.parent
OUTSIDE = "repository"  # the folder of the site that holds files from outside docs/
SHARED = ("config/README.md", "results/README.md", "results/snapshot/**/*")
LINK = re.compile(r"(?<=\]\()(?!\w+:|#)([^)#\s]+)")
FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
NAMED = re.compile(r"\\(ln|log|exp)(?= )")  # MathML leaves no space after these
COMMANDS = "<!-- The help of each command -->"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the pages that live beside what they describe, and the files that pages link to."""
    shared = {path for pattern in SHARED for path in ROOT.glob(pattern)}
    for page in [*shared, *(ROOT / "docs").rglob("*.md")]:
        if page.suffix == ".md":
            targets = LINK.findall(page.read_text(encoding="utf-8"))
            shared |= {(page.parent / target).resolve() for target in targets}
    for path in sorted(shared):
        if path.is_file() and path.is_relative_to(ROOT) and not path.is_relative_to(ROOT / "docs"):
            files.append(File.generated(config, _in_site(path), abs_src_path=str(path)))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    folder = Path(str(page.file.abs_src_path)).parent

    def relink(link: re.Match[str]) -> str:
        target = (folder / link[0]).resolve()
        if not (target.exists() and target.is_relative_to(ROOT)):
            return link[0]  # for MkDocs to report
        target = target / "README.md" if target.is_dir() else target
        return posixpath.relpath(_in_site(target), posixpath.dirname(page.file.src_uri) or ".")

    markdown = LINK.sub(relink, markdown)
    return markdown.replace(COMMANDS, _help()) if COMMANDS in markdown else markdown


def on_page_content(content: str, **_: Any) -> str:
    """Browsers draw MathML themselves, so formulas need neither scripts nor a network."""

    def draw(formula: re.Match[str]) -> str:
        display = "block" if formula[1] == "div" else "inline"
        return convert(NAMED.sub(r"\g<0>\\,", html.unescape(formula[2])), display=display)

    return FORMULA.sub(draw, content)


def _in_site(path: Path) -> str:
    if path.is_relative_to(ROOT / "docs"):
        return path.relative_to(ROOT / "docs").as_posix()
    return f"{OUTSIDE}/{path.relative_to(ROOT).as_posix()}"


def _help() -> str:
    with patch.object(sys, "path", [str(ROOT), *sys.path]), patch.dict(os.environ, COLUMNS="84"):
        from vbvarsel.cli import build_parser

        (commands,) = (a for a in build_parser()._actions if isinstance(a, _SubParsersAction))
        return "\n".join(
            f"## {name}\n\n```text\n{_all_of(parser)}```\n"
            for name, parser in commands.choices.items()
            if parser.description
        )


def _all_of(parser: ArgumentParser) -> str:
    """With the options that only --help-all lists."""
    with redirect_stdout(text := io.StringIO()), suppress(SystemExit):
        parser.parse_args(["--help-all" if "--help-all" in parser.format_help() else "--help"])
    return text.getvalue()

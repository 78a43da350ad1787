"""The README repeats the snapshot's headline, and the manual's links lead somewhere."""

import re

from tests.vbbench.runs import rows
from vbbench.claims.verdict import CONCLUSIONS, id_of
from vbbench.report.readme import renewed


def test_the_readme_has_the_snapshots_conclusions(root):
    assert renewed(root) == (root / "README.md").read_text(encoding="utf-8")


def test_each_number_beside_a_verdict_is_in_the_snapshots_evidence(root):
    def numbers(text):
        return set(re.findall(r"(?<!\w)\d+(?:[.,]\d+)*%?", text))

    readme = (root / "README.md").read_text(encoding="utf-8")
    for row in rows(root / "results/snapshot/conclusions.tsv"):
        (line,) = (
            line for line in readme.splitlines() if f"| {CONCLUSIONS[id_of(row)].text} |" in line
        )
        assert numbers(line.split(" | ")[-1]) <= numbers(row["evidence"]), line


def test_the_readme_has_every_conclusion(root):
    readme = (root / "README.md").read_text(encoding="utf-8")
    assert all(f"| {conclusion.text} |" in readme for conclusion in CONCLUSIONS.values())


def test_the_readme_starts_with_the_workflow(root):
    first_screen = (root / "README.md").read_text(encoding="utf-8").partition("![")[0]
    for words in ("Snakemake", "make run", "snakemake --cores", "make test", "--profile"):
        assert words in first_screen


def test_the_snapshot_is_small(root):
    assert 0 < sum(file.stat().st_size for file in (root / "results/snapshot").iterdir()) < 3e6


def test_links_between_pages_resolve(root):
    pages = [root / "README.md", *root.glob("*/README.md"), *root.glob("docs/*.md")]
    links = [
        (page, target)
        for page in pages
        for target in re.findall(r"\]\((?!http)([^)#\s]+)[^)]*\)", page.read_text())
    ]
    assert links
    assert [(page.name, to) for page, to in links if not (page.parent / to).exists()] == []

"""The README repeats the snapshot's headline, and the manual's links lead somewhere."""

import re

from vbbench.report.headline import headline
from vbbench.tables.render import markdown
from vbbench.tsv import read_tsv


def test_the_readme_counts_the_snapshots_verdicts(root):
    table = markdown(headline(read_tsv(root / "results/snapshot/claims.tsv")))
    rows = "\n".join(line for line in table.splitlines() if line.startswith("|"))
    assert "| All |" in rows
    assert rows in (root / "README.md").read_text()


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

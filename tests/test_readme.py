"""The README repeats the snapshot's headline, and the manual's links lead somewhere."""

import re


def test_the_readme_repeats_the_snapshots_first_table(root):
    table = re.search(
        r"(^\|.*\n)+", (root / "results/snapshot/README.md").read_text(), re.MULTILINE
    )
    assert table[0] in (root / "README.md").read_text()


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

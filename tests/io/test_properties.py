"""Seeded properties: any file is read or refused, and a written table comes back."""

import csv
import random

import numpy as np
import pandas as pd
import pytest

from tests.io.test_cases import CASES
from tests.io.test_exports import EXPORTS
from tests.io.test_layouts import LAYOUTS, QUANTITIES, tabs
from tests.io.test_resavings import RESAVINGS
from vbvarsel.io import InputError

PIECES = [
    *(bytes([byte]) for byte in b",;\t \n\r\"#!.-|0\x00\xff'="),
    *(word.encode() for word in ("NA", "inf", "1e400", "word", "9" * 400, "é", "\n\n", "True")),
]
SEEDS = [
    *(text if isinstance(text, bytes) else text.encode() for text in RESAVINGS.values()),
    *(tabs(text).encode() for text in (*LAYOUTS.values(), QUANTITIES) * 3),
    *(path.read_bytes() for path in sorted(CASES.iterdir()) if path.stat().st_size < 6000),
    *("\n".join(text.split("\n")[:7]).encode() for text in EXPORTS.values()),
]


def damaged(rng):
    content = bytearray(rng.choice(SEEDS))
    for _ in range(rng.randint(1, 5)):
        start = rng.randint(0, len(content))
        end = start + rng.choice([0, 0, 1, 1, 3, 20, 10_000])
        content[start:end] = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES) * 3])
    return bytes(content)


def scrambled(rng):
    return b"".join(rng.choices([*PIECES, *[b",", b"1", b"\n", b"a"] * 6], k=rng.randint(0, 30)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("make", [damaged, scrambled])
@pytest.mark.parametrize("count", [600, pytest.param(4000, marks=pytest.mark.slow)])
def test_any_file_is_read_or_refused(read, make, count):
    rng, refused = random.Random(count), 0
    for _ in range(count):
        content = make(rng)
        try:
            matrix = read(content, rng.choice([None, None, "rows", "columns"]))
        except InputError as error:
            assert "table.csv" in str(error), content
            refused += 1
            continue
        data = matrix.data
        assert data.size and data.index.is_unique and data.columns.is_unique, content
        assert not np.isinf(data.to_numpy()).any(), content
        assert matrix.annotations.index.equals(data.index) and matrix.describe()
    assert 0 < refused < count


def test_a_written_table_comes_back(read):
    rng = random.Random(0)

    def names(count):
        stems = ["a", "B c", 'd"', "e,f", "g;h", "ü", "名", "0", "i|j", "<k>", "l'"]
        return [f"{rng.choice(stems)}{i}" for i in range(count)]

    for seed in range(300):
        n, p = rng.randint(2, 9), rng.randint(1, 9)
        values = np.random.default_rng(seed).normal(size=(n, p)) * 10.0 ** rng.randint(-3, 6)
        if n > 2:
            values[rng.randrange(n), rng.randrange(p)] = np.nan
        frame = pd.DataFrame(values, names(n), names(p))
        delimiter, samples_in = rng.choice(",;\t "), rng.choice(["rows", "columns"])
        text = (frame if samples_in == "rows" else frame.T).to_csv(
            sep=delimiter,
            decimal=rng.choice(".,"),
            na_rep=rng.choice(["NA", "" if delimiter != " " else "NaN"]),
            index_label=rng.choice(["id", "" if delimiter != " " else "name"]),
            quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
            lineterminator=rng.choice(["\n", "\r\n"]),
        )
        try:
            data = read(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])), samples_in).data
        except InputError as error:
            pytest.fail(f"{error}\n{text}")
        assert (list(data.index), list(data)) == (list(frame.index), list(frame)), text
        np.testing.assert_allclose(data, frame, rtol=1e-11, err_msg=text)

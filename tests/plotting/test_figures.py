"""Figures for a manuscript: what they show, and the files that they become."""

import inspect
import io
import logging
import pickle
import re

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_hex
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from PIL import Image

from vbvarsel import analysis, plotting
from vbvarsel.plotting.palette import Palette

CLUSTERS = np.repeat([1, 2, 3], [24, 14, 2])
IDS = pd.Index([f"s{i}" for i in range(40)])
DATA = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 3)), IDS, ["ESR1", "$a$", "KRT5"])
NAMES = {1: "Luminal", 2: "Basal", 3: "A name too long for its block"}
BARS = pd.DataFrame(
    {
        "ER": ["positive", "negative"] * 20,
        "PR": ["negative", "positive", None, "positive"] * 10,
        "Age": np.arange(30.0, 70),
    },
    IDS,
)


def texts(figure):
    figure.draw_without_rendering()
    return {text.get_text() for text in figure.findobj(Text)}


def png(figure):
    figure.savefig(file := io.BytesIO(), format="png", dpi=50)
    return file.getvalue()


def colour_at(figure, x, y):
    """In the saved image, at inches from the top left."""
    figure.savefig(file := io.BytesIO(), dpi=100)
    return to_hex(np.divide(Image.open(file).getpixel((int(100 * x), int(100 * y))), 255))


def test_the_heat_map_has_every_bar_name_and_colour():
    colours = {1: "navy", "Basal": "#b2182b", "positive": "gold"}
    figure = plotting.plot_heatmap(DATA, CLUSTERS, BARS, names=NAMES, colours=colours)
    expected = {"Luminal (n = 24)", "Basal (n = 14)", f"3: {NAMES[3]}", "(unknown)", "$a$", *BARS}
    assert expected <= texts(figure)
    shades = [to_hex(box.get_facecolor()) for box in figure.artists if isinstance(box, Rectangle)]
    assert shades[:2] == ["#000080", "#b2182b"] and shades.count("#ffd700") == 2
    # The first bar orders each block: its negative samples, then its positive ones.
    assert colour_at(figure, 1.5, 0.33) != "#ffd700" == colour_at(figure, 4, 0.33)


def test_a_level_has_one_colour_in_every_bar_and_two_levels_never_share_one():
    palette = Palette()
    first, second = (dict(palette.shade(BARS[name]).legend) for name in ("ER", "PR"))
    assert first.items() <= second.items()
    many = palette.shade(pd.Series([*map(str, range(25)), "positive", "positive", None])).legend
    assert len({shade for _, shade in many}) == len(many) == 22


def test_an_unknown_colour_is_named():
    with pytest.raises(ValueError, match="'tael' of 2 is unknown"):
        plotting.plot_pca(DATA, CLUSTERS, colours={2: "tael"})


def test_one_variable_by_cluster():
    values = DATA["ESR1"].mask(IDS == "s0")
    axes = plotting.plot_variable(values, CLUSTERS, names={1: "Luminal"}).axes[0]
    ticks = [tick.get_text() for tick in axes.get_xticklabels()]
    assert ticks == ["Luminal\nn = 23", "2\nn = 14", "3\nn = 2"] and axes.get_ylabel() == "ESR1"
    assert axes.collections[1].get_offsets()[:, 1].tolist() == values[CLUSTERS == 2].tolist()
    bars = plotting.plot_variable(BARS["PR"], CLUSTERS).axes[0].patches
    assert [bar.get_height() for bar in bars[::3]] == pytest.approx([1 / 3, 2 / 3])
    with pytest.raises(ValueError, match="one variable"):
        plotting.plot_variable(DATA, CLUSTERS)


def test_survival_names_its_curves_and_counts_those_at_risk():
    survival = analysis.compare_survival(CLUSTERS[:38], np.arange(38) % 19 + 1, np.arange(38) % 2)
    figure = plotting.plot_survival(survival, "Years", "Overall survival", names=NAMES)
    assert {"Luminal", "Basal", "24", "14", "Years", "Overall survival"} <= texts(figure)
    assert f"Log-rank p = {survival.p_value:.2g}, by permutation" in texts(figure)


def test_the_gap_histogram_has_axes_and_the_p_value():
    table = analysis.measure_separation(DATA + 4 * CLUSTERS[:, None], CLUSTERS)
    figure = plotting.plot_separation(table, gaps=pd.DataFrame({2: [0.031]}, [1]))
    assert {"Clusters 1 and 2: p = 0.031", "Samples", "−1", "0", "1"} <= texts(figure)


def test_the_theme_holds_however_a_figure_is_saved(tmp_path):
    plain, figure = (plotting.plot_variable(DATA["$a$"], CLUSTERS) for _ in range(2))
    expected, figure = png(plain), pickle.loads(pickle.dumps(figure))
    with matplotlib.rc_context({"font.sans-serif": ["STIXGeneral"], "font.size": 20}):
        assert png(figure) == expected
        figure.savefig(tmp_path / "own.pdf")
    plotting.save_figure(figure, tmp_path / "saved.pdf")
    for name in ("own.pdf", "saved.pdf"):
        pdf = (tmp_path / name).read_bytes()
        assert b"/CIDFontType2" in pdf and b"/Type3" not in pdf
    plotting.save_figure(figure, tmp_path / "saved.png")
    assert Image.open(tmp_path / "saved.png").width == 1050
    with pytest.raises(ValueError, match=r"must end in \.pdf"):
        plotting.save_figure(figure, tmp_path / "figure")


def test_among_other_pages_the_text_is_coded_as_the_files_font_is():
    """Two bytes a letter in a font of one would come out garbled."""
    figure = plotting.plot_bound({1: 0, 2: 1}, 2, "x", "y")
    for kind, is_wide in ((3, False), (42, True)):
        settings = {"pdf.fonttype": kind, "pdf.compression": 0}
        with matplotlib.rc_context(settings), PdfPages(file := io.BytesIO()) as pages:
            pages.savefig(figure)
        assert (b"\x00x" in file.getvalue().split(b"endstream")[0]) == is_wide


def test_letters_that_the_font_lacks_are_reported(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("vbvarsel"), "propagate", True)
    figure = plotting.plot_variable(DATA["ESR1"], CLUSTERS, names={1: "名", 2: "β"})
    plotting.save_figure(figure, tmp_path / "figure.svg")
    assert not caplog.text and "名" in (tmp_path / "figure.svg").read_text(encoding="utf-8")
    plotting.save_figure(figure, tmp_path / "figure.png")
    assert "lacks 名" in caplog.text and "figure.png" in caplog.text


@pytest.mark.parametrize(
    "draw",
    [
        lambda clusters, bars: plotting.plot_heatmap(DATA, clusters, bars),
        lambda clusters, bars: plotting.plot_pca(DATA, clusters),
        lambda clusters, bars: plotting.plot_groups(DATA, bars["PR"]),
        lambda clusters, bars: plotting.plot_variable(DATA["ESR1"], clusters),
        lambda clusters, bars: plotting.plot_resolutions(
            pd.DataFrame({3: CLUSTERS}, IDS), 3, bars["Age"] > 50
        ),
    ],
)
def test_samples_are_paired_by_id_or_refused(draw):
    clusters = pd.Series(CLUSTERS, IDS)
    assert png(draw(clusters[::-1], BARS[::-1])) == png(draw(clusters, BARS))
    with pytest.raises(ValueError, match="lacks 1 of the 40 ids"):
        draw(clusters[1:], BARS[1:])


def test_every_function_is_listed_and_explains_its_arguments():
    for name in plotting.__all__:
        function = getattr(plotting, name)
        listed = re.findall(r"^(\w[\w, ]*)\n    ", inspect.getdoc(function), re.MULTILINE)
        assert set(", ".join(listed).split(", ")) == set(inspect.signature(function).parameters)
        assert name in dir(plotting)

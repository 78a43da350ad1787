"""The temperature and the ELBO, iteration by iteration, under each kind of schedule."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from vbbench.claims.published import Cell
from vbbench.figures.drawing import COLUMN, Drawing
from vbbench.results import RunResults
from vbvarsel.plotting.theme import COLOURS

SHOWN = {"1": "T = 1", "2": "Fixed at 2", "2G": "Geometric from 2", "2H": "Harmonic from 2"}
ITERATIONS = 25


def make(name: str, results: RunResults) -> Drawing:
    cell = Cell("tableS2", "correlated_per_pair", "vbvarsel", "null=release, temperature=1")
    figure = Figure(figsize=(COLUMN, 4.2))
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=[1, 2])
    reference = results.fits(cell)[0].diagnostics["elbo"]
    for (key, label), colour, line in zip(
        SHOWN.items(), COLOURS, ("-", ":", "--", "-."), strict=False
    ):
        trace = results.fits(cell.with_options(temperature=key))[0].diagnostics
        elbo = np.array(trace["elbo_trace"][:ITERATIONS]) - reference
        steps = np.arange(1, len(elbo) + 1)
        top.plot(steps, trace["temperature_trace"][:ITERATIONS], line, color=colour, label=label)
        bottom.plot(steps, elbo, line, color=colour, marker="o", markevery=[-1], ms=3)
    bottom.set_yscale("symlog", linthresh=100)
    bottom.yaxis.set_major_formatter("{x:,.0f}")
    bottom.xaxis.set_major_locator(MaxNLocator(integer=True))
    top.set(ylabel="Temperature")
    bottom.set(xlabel="Iteration", ylabel="ELBO less the final one at T = 1")
    figure.legend(loc="outside upper center", ncols=2)
    caption = (
        f"The first replicate of Table S2 ({results.dataset(cell)['description']}), from the same "
        f"start under the release's null, for at most {ITERATIONS} iterations. The ELBO is the "
        "untempered one at every T, so the curves compare. Its scale is linear within 100 of zero "
        "and logarithmic beyond."
    )
    return Drawing(figure, "Temperature and ELBO traces", caption)

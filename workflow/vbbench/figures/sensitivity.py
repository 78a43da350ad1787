"""Two sweeps in the report on the paper: of the prior b0, and of the number of variables."""

from dataclasses import replace

from vbbench.figures.curves import Panel, Sweep, draw_sweep, is_oracle, method_note, sweeps_of
from vbbench.figures.drawing import Drawing
from vbbench.results import NotRun, RunResults
from vbvarsel.plotting.theme import GRID


def make(name: str, results: RunResults) -> Drawing:
    return against_b0(results) if name == "b0_sensitivity" else against_variables(name, results)


def sweep_of(results: RunResults, experiment: str, parameter: str) -> Sweep:
    """Without the oracle."""
    for sweep in sweeps_of(results, experiment):
        if sweep.parameter == parameter and sweep.has("ari"):
            panels = [
                replace(p, curves={k: c for k, c in p.curves.items() if not is_oracle(c)})
                for p in sweep.panels
                if replace(sweep, panels=[p]).has("seconds")
            ]
            return replace(sweep, panels=panels)
    raise NotRun(f"The experiment {experiment} has no finished fits at two values of {parameter}.")


def against_b0(results: RunResults) -> Drawing:
    sweep = sweep_of(results, "sensitivity", "w")
    figure = draw_sweep(sweep, ("ari", "relevant", "irrelevant"), "w, the paper's b0")
    for axes in figure.axes:
        axes.axvspan(0.1, 1, color=GRID, lw=0, zorder=0)
    caption = (
        f"{method_note(sweep)} There is no annealing. The Gamma rate is 1 / (2 w), and grey marks "
        "the range in the paper's priors table. Read as the Gamma rate, as the equations have it, "
        "that range would be w from 0.5 to 5."
    )
    return Drawing(figure, "Sensitivity to b0", caption)


def against_variables(name: str, results: RunResults) -> Drawing:
    def noise(panel: Panel) -> str:
        is_real = "cohort" in panel.fixed
        return "Noise with a real cohort's correlations" if is_real else "Independent noise"

    sweep = sweep_of(results, name, "p")
    figure = draw_sweep(sweep, ("ari", "seconds", "allocated_mb"), "Variables", noise)
    caption = (
        f"The clusters of Table 1, with 5% of the variables relevant. {method_note(sweep)} The "
        "correlated noise is Gaussian with variance 1, and has the correlations that a real "
        "cohort's genes have within its classes. Memory is the data plus the most that the first "
        "fit allocated, and leaves out Python and its libraries."
    )
    return Drawing(figure, "Accuracy, time and memory against the number of variables", caption)

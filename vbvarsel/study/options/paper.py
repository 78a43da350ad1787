"""The options that go to `VBVarSel`, which checks them itself."""

from dataclasses import dataclass

from vbvarsel.study.options.declaration import Options, declared, option


@dataclass(frozen=True, kw_only=True)
class PaperOptions(Options):
    """with --algorithm paper"""

    schedule: str | None = option(
        None, None, "how the temperature falls", choices=("fixed", "geometric", "harmonic")
    )
    t0: float | None = option(
        None, "T", "first temperature (default: 1 if fixed, else 2)", minimum=1
    )
    annealed_iterations: int | None = option(None, "N", "length of the cooling", minimum=1)
    init: str | None = option(
        None, None, "how a start is made (default: random)", choices=("random", "kmeans")
    )
    n_init: int | None = option(None, "N", "starts, of which the highest bound is kept", minimum=1)
    max_iter: int | None = option(None, "N", "most iterations of a start", minimum=1)
    standardize: bool | None = option(None, None, "scale to unit variance (default: yes)")
    null: str | None = option(
        None, None, "as printed, or as in the authors' release", choices=("mle", "release")
    )
    alpha0: float | None = option(None, "X", "Dirichlet concentration of the weights", above=0)
    beta0: float | None = option(None, "X", "shrinkage of the means", above=0)
    a0: float | None = option(None, "X", "Gamma shape of the precisions", above=0)
    b0: float | None = option(None, "X", "Gamma rate of the precisions", above=0)
    d0: float | None = option(None, "X", "Beta shape of the inclusion rate", above=0)


PAPER_SETTINGS = tuple(declared(PaperOptions))

"""The test for "no clusters" on its own, without a fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vbvarsel.alignment import aligned
from vbvarsel.auto.covariates import CovariateDesign, fit_effects, remove_effects
from vbvarsel.auto.inputs import check_table
from vbvarsel.auto.parts import find_parts
from vbvarsel.auto.significance import N_ROTATIONS, CloudTest, assess_cloud
from vbvarsel.checks import check_integer, random_generator
from vbvarsel.patients import patient_codes


def cloud_test(
    X: ArrayLike,
    *,
    units: str | Mapping[str, str] = "auto",
    n_rotations: int = N_ROTATIONS,
    random_state: Any = None,
    covariates: Any = None,
    layers: Any = None,
    patients: Any = None,
) -> CloudTest:
    """Test whether the samples are more clustered than one Gaussian cloud with their covariance.

    For one matrix of numbers without covariates, the same `random_state` gives exactly the
    `p_value_` of `AutoVBVarSel`.

    Parameters
    ----------
    X
        Samples x variables.
    units, n_rotations, random_state
        As for `AutoVBVarSel`.
    covariates, layers, patients
        As for its `fit`.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(90, 50))
    >>> X[:30, :10] += 3
    >>> cloud_test(X, random_state=0).p_value
    0.01
    """
    check_integer("n_rotations", n_rotations, 1)
    rng = np.random.default_rng(random_generator(random_state).integers(2**63))
    values, columns = check_table(X, layers, units)
    C = None
    if covariates is not None:
        covariates = aligned(covariates, X, "covariates")
        C = CovariateDesign.learn(covariates, len(values)).matrix(covariates, len(values))
        effects = fit_effects(values, columns.numeric, C, np.zeros(len(values), dtype=np.intp))
        values = remove_effects(values, C, effects)
    codes = patient_codes(patients, X)
    return assess_cloud(find_parts(values, columns), C, n_rotations, rng, patients=codes)

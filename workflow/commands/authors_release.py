"""The package of the paper's authors, vbvarsel 0.2.3, as a black box in its own environment.

Usage: python -I authors_release.py DATA SEED LABELS SELECTED K BETA0 A0 W D0 TEMPERATURE I_A
"""

import json
import sys

import numpy as np
from vbvarsel.global_parameters import Hyperparameters
from vbvarsel.vbvarsel import _run_sim

data, seed, labels, selected, K, beta0, a0, w, d0, temperature, annealed = sys.argv[1:]
X = np.loadtxt(data, delimiter=",", ndmin=2)
J = X.shape[1]
# A range of w gives the same draw as it does for our VBVarSel.
low, high = np.broadcast_to(json.loads(w), 2)
scale = np.random.default_rng([int(seed), 1]).uniform(low, high)
settings = Hyperparameters(
    k1=int(K),
    beta0=float(beta0),
    a0=float(a0),
    d0=float(d0),
    t_max=float(temperature.rstrip("GH")),
    max_annealed_itr=int(annealed),
)
schedule = {"G": "geometric", "H": "harmonic"}.get(temperature[-1], "fixed")

# Its public `main` would standardise the data and fix w, and the paper's simulations do neither.
np.random.seed(int(seed))  # noqa: NPY002
r, _, c, _ = _run_sim(
    X, X.mean(axis=0), scale * np.eye(J), np.ones(J), settings, annealing=schedule
)
if not (np.isfinite(r).all() and np.isfinite(c).all()):
    sys.exit("the release returned values that are not finite")
np.savetxt(labels, r.argmax(axis=1), fmt="%d")
np.savetxt(selected, c > 0.5, fmt="%d")

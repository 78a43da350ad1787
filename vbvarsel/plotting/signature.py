"""How well a signature does against its length."""

from typing import TYPE_CHECKING

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from vbvarsel.plotting.bound import plot_bound
from vbvarsel.plotting.theme import theme

if TYPE_CHECKING:
    from vbvarsel.analysis.signature import Signature


@theme()
def plot_signature(signature: "Signature") -> Figure:
    """The cross-validated agreement with the whole fit, with the chosen length marked.

    Parameters
    ----------
    signature
        From `analysis.find_signature`.

    Examples
    --------
    >>> from vbvarsel import AutoVBVarSel, analysis
    >>> from sklearn.datasets import load_wine
    >>> data, cultivar = load_wine(return_X_y=True, as_frame=True)
    >>> model = AutoVBVarSel(random_state=0).fit(data)
    >>> figure = plot_signature(analysis.find_signature(data, model.labels_ + 1))
    """
    curve = dict(enumerate(signature.curve.tolist(), start=1))
    labels = "Number of variables", "Held-out samples, same cluster"
    figure = plot_bound(curve, len(signature.terms), *labels)
    figure.axes[0].set(ylim=(0, 1.03), yticks=[0, 0.25, 0.5, 0.75, 1])
    figure.axes[0].yaxis.set_major_formatter(PercentFormatter(1))
    return figure

"""The examples in the docstrings run."""

import doctest

import pytest
from matplotlib.figure import Figure

from vbvarsel import analysis, plotting


@pytest.mark.parametrize("name", [*plotting.__all__, "cluster_anndata"])
@pytest.mark.slow
def test_the_example(name):
    function = getattr(plotting if name in plotting.__all__ else analysis, name)
    names = {name: function}
    example = doctest.DocTestParser().get_doctest(function.__doc__, names, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example, clear_globs=False)
    assert attempted and not failed
    assert name == "cluster_anndata" or isinstance(example.globs["figure"], Figure)

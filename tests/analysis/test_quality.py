import numpy as np
import pandas as pd
import pytest

from tests.auto.helpers import omics_like
from vbvarsel.analysis import check_samples

pytestmark = pytest.mark.filterwarnings("error")


def named(X, check, **given):
    found = check_samples(X, **given)
    return found["sample"][found["check"] == check].tolist()


@pytest.mark.parametrize("shape", [(12, 100), (100, 3), (600, 20), (200, 25), (60, 2000)])
def test_a_clean_cloud_has_no_finding_in_any_dimension(shape):
    rng = np.random.default_rng(0)
    factors = rng.normal(size=(shape[0], 2)) @ rng.normal(size=(2, shape[1]))
    for noise in (1, 0.01):
        assert check_samples(factors + noise * rng.normal(size=shape)).empty


def test_a_rare_subtype_is_not_noise():
    X = omics_like(0, shift=0.0, p=400)[0]
    X[:3, :40] += 8
    assert check_samples(X).empty


def test_triplicates_are_all_named_unless_their_patient_is_known():
    patients = np.repeat(np.arange(40), 3)
    X = np.random.default_rng(0).normal(omics_like(0)[0][patients], 0.1)
    assert named(X, "near copy") == list(range(120))
    assert not named(X, "near copy", patients=patients)


def test_copies_are_found_in_a_cohort_too_large_to_compare_all_with_all():
    rng = np.random.default_rng(0)
    X = omics_like(0, n=1500, p=200)[0]
    X[:20] = rng.normal(X[-20:], 0.1)
    X[rng.random(X.shape) < 0.1] = np.nan
    assert named(X, "near copy") == [*range(20), *range(1480, 1500)]


def test_few_reads_must_be_far_fewer_and_beyond_the_spread_of_the_rest():
    data = pd.DataFrame(omics_like(0, n=50)[0]).rename(index="s{}".format)
    even = pd.Series(np.linspace(9e6, 11e6, 50), data.index)
    assert named(data, "few reads", reads=even.mask(data.index == "s7", 1e6)[::-1]) == ["s7"]
    assert not named(data, "few reads", reads=even.mask(data.index == "s7", 4e6))
    assert not named(data, "few reads", reads=np.logspace(6, 7.8, 50))
    assert named(data, "few reads", reads=np.r_[5e5, np.logspace(6, 7.8, 49)]) == ["s0"]


@pytest.mark.parametrize("cell", [0.0, np.nan])
def test_data_that_say_nothing(cell):
    assert check_samples(np.full((30, 40), cell)).empty

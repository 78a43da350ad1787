import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import rdata

from vbvarsel.analysis import compare_survival

IN_R = """
library(survival); d <- read.csv("data.csv"); y <- Surv(d$time, d$status)
cox <- summary(coxph(y ~ factor(d$cluster))); km <- survfit(y ~ d$cluster)
cat(format(c(survdiff(y ~ d$cluster)$chisq, t(cbind(cox$conf.int[, -2], cox$coefficients[, 5])),
  summary(km)$table[, "median"], km$n.risk, km$surv,
  summary(survfit(Surv(d$time, 1 - d$status) ~ 1))$table["median"]), digits = 15))
"""


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_everything_agrees_with_r_on_the_lenz_lymphomas(public_file, require, tmp_path):
    require(shutil.which("Rscript"), "needs R with the survival package")
    lenz = rdata.read_rda(public_file("GSE10846.RData"))["GSE10846"]
    data = lenz[["time", "status"]].astype(float)
    data["cluster"] = pd.qcut(lenz.iloc[:, 3], [0, 0.4, 0.7, 0.9, 1], labels=False) + 1
    data.to_csv(tmp_path / "data.csv")
    printed = subprocess.check_output(["Rscript", "-e", IN_R], cwd=tmp_path, text=True)
    found = compare_survival(data.cluster, data.time, data.status)
    ratios = found.table[["hazard_ratio", "lower", "upper", "p_value"]][1:].to_numpy().ravel()
    curves = found.curves.at_risk, found.curves.survival
    ours = np.r_[found.statistic, ratios, found.table["median"], *curves, found.follow_up]
    np.testing.assert_allclose(ours, np.array(printed.replace("NA", "nan").split(), float), 1e-6)


@pytest.mark.filterwarnings("error")
def test_a_worked_example():
    found = compare_survival([1, 1, 1, 2, 2, 2], [1, 3, 5, 2, 4, np.nan], [1, 1, 0, 1, 1, 1])
    np.testing.assert_allclose(found.curves.loc[1].survival, [2 / 3, 1 / 3, 1 / 3])
    assert found.table[["size", "events", "median"]].to_numpy().tolist() == [[3, 2, 3], [2, 2, 3]]
    shares = np.array([3 / 5, 2 / 4, 2 / 3, 1 / 2])  # of cluster 1 among those at risk
    assert found.statistic == pytest.approx((2 - shares.sum()) ** 2 / (shares @ (1 - shares)))


@pytest.mark.filterwarnings("error")
def test_a_ratio_that_would_be_zero_or_infinite_is_not_given():
    time = np.r_[np.linspace(2, 9, 10), np.linspace(2.1, 7, 8), 5, 6, 0, 1]
    clusters = np.repeat([1, 2, 3, 4], [10, 8, 2, 2])
    ratios = compare_survival(clusters, time, clusters != 3).table.hazard_ratio
    assert ratios[1] == 1 < ratios[2] and ratios[[3, 4]].isna().all()


@pytest.mark.parametrize(
    ("time", "event", "message"),
    [
        ([1, -2, 3], [1, 1, 0], "not negative"),
        ([1, 2, 3], [0, 0, 0], "No sample .* an event"),
        ([1, 2, 3], [1, 2, 1], "must be 1"),
        ([1, 2, None], [1, 1, 1], "Fewer than two clusters"),
    ],
)
def test_refusals(time, event, message):
    with pytest.raises(ValueError, match=message):
        compare_survival([1, 1, 2], time, event)


ADJUSTED_IN_R = """
library(survival); d <- read.csv("data.csv"); d$cluster <- factor(d$cluster)
full <- coxph(Surv(time, status) ~ cluster + age + stage, d); d <- na.omit(d)
test <- anova(coxph(Surv(time, status) ~ age + stage, d), update(full, data = d))
cox <- summary(full)
cat(format(c(t(cbind(cox$conf.int[, -2], cox$coefficients[, 5])), unlist(test[2, 2:4]),
  cox.zph(full)$table[, "p"], full$n, full$nevent), digits = 15))
"""


def clinical(n=200, seed=0):
    """With tied times, and an effect of the third cluster that wanes."""
    rng = np.random.default_rng(seed)
    data = pd.DataFrame({"cluster": rng.choice([1, 2, 3], n, p=[0.5, 0.3, 0.2])})
    data["age"], data["stage"] = rng.normal(60, 9, n), rng.choice(["I", "II", "III"], n)
    scale = np.exp(3 - (data.age - 60) / 20 - (data.stage == "III"))
    death = scale * rng.weibull(np.where(data.cluster == 3, 0.5, 1.5))
    end = rng.uniform(5, 60, n)
    data["time"], data["status"] = np.minimum(death, end).round(), (death < end) * 1
    data.loc[:4, "age"] = np.nan
    return data


def test_the_adjusted_model_agrees_with_r(require, tmp_path):
    require(shutil.which("Rscript"), "needs R with the survival package")
    (data := clinical()).to_csv(tmp_path / "data.csv")
    printed = subprocess.check_output(["Rscript", "-e", ADJUSTED_IN_R], cwd=tmp_path, text=True)
    covariates = data[["age", "stage"]].rename(index="p{}".format)[::-1]
    data = data.rename(index="p{}".format)
    cox = compare_survival(data.cluster, data.time, data.status, covariates=covariates).adjusted
    ours = np.r_[
        cox.table[["hazard_ratio", "lower", "upper", "p_value"]].dropna().to_numpy().ravel(),
        [cox.statistic, cox.degrees_of_freedom, cox.p_value],
        [*cox.table["proportional_p_value"].unique(), cox.proportional_p_value],
        [cox.n_samples, cox.n_events],
    ]
    np.testing.assert_allclose(ours, np.array(printed.split(), float), 1e-5)
    assert cox.table["proportional_p_value"].iloc[0] < 0.01


def test_a_level_without_events_has_no_ratio_and_leaves_the_others_as_without_it():
    data = clinical()
    data.loc[10:19, ["stage", "status"]] = "0", 0
    whole, rest = (
        compare_survival(d.cluster, d.time, d.status, covariates=d[["stage"]]).adjusted
        for d in (data, data[data.stage != "0"])
    )
    assert whole.table.hazard_ratio.isna().tolist() == [False] * 3 + [True] + [False] * 3
    np.testing.assert_allclose(whole.table.hazard_ratio.dropna(), rest.table.hazard_ratio)
    assert whole.p_value == pytest.approx(rest.p_value)


def test_a_covariate_that_is_the_clusters_is_refused():
    data = clinical()
    with pytest.raises(ValueError, match="collinear"):
        compare_survival(data.cluster, data.time, data.status, covariates=data[["cluster"]] > 2)


def test_a_small_cluster_is_tested_by_permutation():
    time, clusters = np.arange(1.0, 31), np.isin(np.arange(30), (0, 2))
    found = compare_survival(clusters, time, np.ones(30))
    scores = 1 - np.cumsum(1 / time[::-1])
    pairs = np.abs(scores[:, None] + scores)[np.triu_indices(30, 1)]
    exact = np.mean(pairs >= abs(scores[0] + scores[2]) - 1e-9)
    assert found.permuted and found.p_value == pytest.approx(exact, rel=0.4)
    assert not compare_survival(np.arange(30) % 2, time, np.ones(30)).permuted

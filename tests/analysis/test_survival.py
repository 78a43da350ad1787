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
def test_everything_agrees_with_r_on_the_lenz_lymphomas(shared, require, tmp_path):
    require(shutil.which("Rscript"), "needs R with the survival package")
    lenz = rdata.read_rda(shared / "cohort-files/GSE10846.RData")["GSE10846"]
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
        ([1, 2, 3], [0, 0, 0], "No sample with a time has an event"),
        ([1, 2, 3], [1, 2, 1], "must be 1"),
        ([1, 2, None], [1, 1, 1], "Fewer than two clusters"),
    ],
)
def test_refusals(time, event, message):
    with pytest.raises(ValueError, match=message):
        compare_survival([1, 1, 2], time, event)

"""The pooled Cox model, the pairwise tests and the ranked gene-set test, against R and chance."""

import io
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy.stats import fisher_exact

from vbvarsel import analysis


def in_r(folder, package, code, **tables):
    """The table that the code leaves in `result`."""
    loads = ["Rscript", "-e", f"library({package})"]
    if not shutil.which("Rscript") or subprocess.run(loads, capture_output=True).returncode:
        pytest.skip(f"needs R with the package {package}")
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv")
    reading = "".join(f"{name} <- read.csv('{name}.csv', row.names = 1); " for name in tables)
    script = f"library({package}); {reading}{code}; write.csv(result)"
    done = subprocess.run(["Rscript", "-e", script], cwd=folder, capture_output=True, text=True)
    assert not done.returncode, done.stderr
    return pd.read_csv(io.StringIO(done.stdout), index_col=0)


def patients(seed, n=300, effect=0.6):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "cohort": rng.choice(list("abc"), n),
            "k": rng.integers(1, 4, n),
            "age": rng.normal(size=n),
        }
    )
    unit = table.cohort.map({"a": 1, "b": 30, "c": 0.5})
    time = rng.exponential(10 * np.exp(-effect * (table.k == 2) - 0.4 * table.age))
    return table.assign(time=np.ceil(time * unit), event=(rng.random(n) < 0.7) * 1)


@pytest.mark.parametrize("adjusted", [False, True])
@pytest.mark.parametrize("absent", [False, True], ids=["all", "one cohort lacks a cluster"])
def test_the_stratified_model_is_that_of_r(tmp_path, adjusted, absent):
    d = patients(0)
    d = d[~((d.cohort == "c") & (d.k == 3) & absent)]
    ours = analysis.pool_survival(
        d.cohort, d.k, d.time, d.event, covariates=d[["age"]] if adjusted else None, reference=1
    )
    others = "age + " * adjusted
    theirs = in_r(
        tmp_path,
        "survival",
        f"""d$k <- factor(d$k)
        fit <- function(f, rows = TRUE)
            coxph(as.formula(paste('Surv(time, event) ~ {others}', f)), d[rows, ])
        pooled <- fit('k + strata(cohort)'); apart <- fit('k * strata(cohort)')
        one <- fit('k', d$cohort == 'a')
        ratios <- function(m) c(exp(cbind(coef(m), confint(m))[c('k2', 'k3'), ]))
        test <- function(a, b, df) pchisq(2 * c(logLik(a) - logLik(b)), df, lower.tail = FALSE)
        df <- sum(!is.na(coef(apart))) - length(coef(pooled))
        result <- c(ratios(pooled), ratios(one), test(apart, pooled, df), df,
            test(pooled, fit('strata(cohort)'), 2))""",
        d=d,
    ).x
    ratios = [
        ours.table.loc[name].loc[[2, 3], ["hazard_ratio", "lower", "upper"]].T.to_numpy().ravel()
        for name in ("pooled", "a")
    ]
    tests = ours.heterogeneity_p_value, ours.heterogeneity_degrees_of_freedom, ours.p_value
    np.testing.assert_allclose([*np.concatenate(ratios), *tests], theirs, rtol=1e-5)


def test_clusters_without_an_effect_seldom_pass_the_pooled_tests_and_opposite_ones_disagree():
    found = [
        analysis.pool_survival(d.cohort, d.k, d.time, d.event)
        for d in (patients(s, 90, 0) for s in range(20))
    ]
    assert sum(one.p_value <= 0.05 for one in found) <= 3
    assert sum(one.heterogeneity_p_value <= 0.05 for one in found) <= 3
    d = pd.concat(
        [patients(0, effect=1).assign(cohort="a"), patients(1, effect=-1).assign(cohort="b")],
        ignore_index=True,
    )
    assert analysis.pool_survival(d.cohort, d.k, d.time, d.event).heterogeneity_p_value < 0.001


def test_pairs_of_clusters_are_tested_as_in_r(tmp_path):
    d = patients(1, effect=1.2).query("cohort != 'b'")
    code = """p <- apply(combn(3, 2), 2, function(k)
        1 - pchisq(survdiff(Surv(time, event) ~ k, d[d$k %in% k, ])$chisq, 1))
    result <- cbind(p, p.adjust(p, 'BH'))"""
    ours = analysis.compare_survival(d.k, d.time, d.event, reference=3)
    np.testing.assert_allclose(ours.pairs, in_r(tmp_path, "survival", code, d=d), rtol=1e-6)
    assert ours.table.hazard_ratio[3] == 1 and ours.pairs.fdr[1, 2] < 0.05
    null = (patients(seed, 90, 0) for seed in range(20))
    assert (
        sum(analysis.compare_survival(d.k, d.time, d.event).pairs.fdr.min() <= 0.05 for d in null)
        <= 3
    )


def expression(seed, n=45):
    """Twenty sets of 15 genes, each with its own factor, among 500 genes of unequal variance."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, 500))
    X[:, :300] += 0.6 * rng.normal(size=(n, 20)).repeat(15, axis=1)
    sets = {f"set{i}": [f"g{j}" for j in range(15 * i, 15 * i + 15)] for i in range(20)}
    return (
        pd.DataFrame(X * rng.lognormal(0, 0.3, 500)).add_prefix("g"),
        rng.permutation(n) % 3 + 1,
        sets,
    )


@pytest.mark.parametrize("correlation", [None, 0.01])
def test_the_ranked_test_is_camera(tmp_path, correlation):
    data, clusters, sets = expression(0)
    clusters[:4] = 2
    data.iloc[clusters == 2, :15] += 1.5
    ours = (
        analysis.rank_gene_sets(data, clusters, sets, correlation=correlation)
        .query("cluster == 2")
        .set_index("gene_set")
    )
    code = f"""design <- model.matrix(~ 0 + factor(k$k)); n <- colSums(design)
    contrast <- -n / sum(n[-2]); contrast[2] <- 1
    sets <- setNames(split(1:300, rep(1:20, each = 15)), paste0('set', 0:19))
    result <- camera(t(x), sets, design, contrast, inter.gene.cor = {correlation or "NA"})"""
    theirs = in_r(tmp_path, "limma", code, x=data, k=pd.DataFrame({"k": clusters})).loc[ours.index]
    np.testing.assert_allclose(
        np.log(ours[["p_value", "fdr"]]), np.log(theirs[["PValue", "FDR"]]), rtol=1e-3, atol=1e-4
    )
    assert (
        ours.direction.tolist() == theirs.Direction.str.lower().tolist() and ours.index[0] == "set0"
    )
    if correlation is None:
        np.testing.assert_allclose(ours.correlation, theirs.Correlation, rtol=1e-6)


def test_random_groups_pass_the_ranked_test_at_its_level_only_if_correlation_is_estimated():
    rates = [
        np.mean(
            [
                analysis.rank_gene_sets(*expression(seed), correlation=c).p_value <= 0.05
                for seed in range(10)
            ]
        )
        for c in (None, 0.01)
    ]
    assert rates[0] <= 0.06 and rates[1] > 0.1


def test_mutations_are_tested_exactly_and_random_groups_fail():
    rng, clusters = np.random.default_rng(0), np.repeat([1, 2, 3], [40, 58, 2])
    calls = pd.DataFrame(rng.random((100, 200)) < 0.15, dtype=float).add_prefix("g")
    calls.iloc[:10, 1] = np.nan
    assert analysis.compare_mutations(calls, clusters).fdr.min() > 0.05
    calls.iloc[:30, 0], calls["rare"] = 1, np.arange(100) < 2
    table = analysis.compare_mutations(calls, clusters)
    assert set(table.gene[table.fdr <= 0.05]) == {"g0"} and "rare" not in set(table.gene)
    for row in table[table.gene.isin(["g0", "g1", "g2"])].itertuples():
        known = calls[row.gene].notna()
        counts = pd.crosstab(clusters[known] == row.cluster, calls[row.gene][known])
        assert row.p_value == pytest.approx(fisher_exact(counts).pvalue)


def halves(seed):
    rng, truth = np.random.default_rng(seed), np.arange(160) % 3
    X = rng.normal(size=(160, 10)) @ rng.normal(scale=0.4, size=(10, 120)) + rng.normal(
        size=(160, 120)
    )
    X += rng.normal(size=(3, 120))[truth]
    return X[:80], truth[:80], X[80:], rng


def test_real_clusters_recur_and_neither_random_groups_nor_shuffled_genes_do():
    passed = []
    for seed in range(8):
        first, truth, second, rng = halves(seed)
        cases = (
            (truth, second),
            (rng.permutation(truth), second),
            (truth, rng.permutation(second, axis=1)),
        )
        tables = [
            analysis.assess_replication(analysis.find_centroids(first, k), X) for k, X in cases
        ]
        passed.append([table.pattern_p_value.iloc[:-1] <= 0.05 for table in tables])
        assert tables[0].correlation.min() > 0.8
    real, random, shuffled = np.mean(passed, axis=(0, 2))
    assert real == 1 and random <= 0.13 and shuffled <= 0.13  # 3 of 24

# The benchmark on real cohorts: the paper's rules, run on a plan and in a folder of its own.
# `use rule ... with` resets `localrule`, so each says it again.


use rule data as cohorts_data with:
    input:
        records=lambda wildcards: records(BENCHMARK.sources(wildcards.experiment)),
        files=lambda wildcards: BENCHMARK.user_files(wildcards.experiment),
    output:
        store="results/cohorts/data/{experiment}.npz",
    log:
        "results/cohorts/logs/data/{experiment}.log",
    params:
        job=lambda wildcards: BENCHMARK.data_job(wildcards.experiment),


use rule fit as cohorts_fit with:
    input:
        store="results/cohorts/data/{experiment}.npz",
    output:
        fits="results/cohorts/fits/{experiment}/{method}.json",
    log:
        "results/cohorts/logs/fit/{experiment}/{method}.log",
    conda:
        lambda wildcards: BENCHMARK.conda_environment(wildcards.method)
    resources:
        mem_mb=for_fits(fit_memory, BENCHMARK),
        runtime=for_fits(fit_minutes, BENCHMARK),
    params:
        job=lambda wildcards: BENCHMARK.fit_job(**wildcards),


use rule score as cohorts_score with:
    input:
        store="results/cohorts/data/{experiment}.npz",
        fits=lambda wildcards: BENCHMARK.fits(wildcards.experiment),
    output:
        scores="results/cohorts/scores/{experiment}.tsv",
    log:
        "results/cohorts/logs/score/{experiment}.log",
    localrule: True


rule cohorts_check:
    input:
        lambda wildcards: BENCHMARK.check_data(wildcards.name),
    output:
        check="results/cohorts/checks/{name}.json",
    log:
        "results/cohorts/logs/check/{name}.log",
    conda:
        PYTHON
    threads: 1
    resources:
        mem_mb=growing(3000),
        runtime=growing(60),
    params:
        job=lambda wildcards: BENCHMARK.check_job(wildcards.name),
    script:
        "../scripts/check.py"


use rule table as cohorts_table with:
    input:
        lambda wildcards: BENCHMARK.findings(BENCHMARK.tables[wildcards.name]),
    output:
        tsv=report(
            "results/cohorts/tables/{name}.tsv",
            caption="../report/table.rst",
            category="Real cohorts",
            labels={"name": "{name} (table)"},
        ),
        others=multiext("results/cohorts/tables/{name}", ".md", ".tex", ".json"),
    log:
        "results/cohorts/logs/table/{name}.log",
    localrule: True
    params:
        job=lambda wildcards: product_job(BENCHMARK.tables[wildcards.name], BENCHMARK),


use rule figure as cohorts_figure with:
    input:
        lambda wildcards: BENCHMARK.findings(BENCHMARK.figures[wildcards.name]),
    output:
        png=report(
            "results/cohorts/figures/{name}.png",
            caption="../report/figure.rst",
            category="Real cohorts",
            labels={"name": "{name} (figure)"},
        ),
        others=multiext("results/cohorts/figures/{name}", ".pdf", ".json"),
    log:
        "results/cohorts/logs/figure/{name}.log",
    localrule: True
    params:
        job=lambda wildcards: product_job(BENCHMARK.figures[wildcards.name], BENCHMARK),


# An experiment that a user has called "cohorts" keeps its target.
if "cohorts" not in TABLES:

    rule cohorts:
        input:
            BENCHMARK.products(),
        localrule: True

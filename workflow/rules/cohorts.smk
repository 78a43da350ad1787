# The benchmark on real cohorts: the usual rules, with another plan and folder.
# `use rule ... with` resets `localrule`, so each says it again.


use rule data as cohorts_data with:
    input:
        records=lambda wildcards: records(BENCHMARK.sources(wildcards.experiment)),
        files=per_job(BENCHMARK.user_files),
    output:
        store="results/cohorts/data/{experiment}.npz",
    log:
        "results/cohorts/logs/data/{experiment}.log",
    params:
        datasets=per_job(BENCHMARK.datasets),
        seed=config["seed"],
        max_samples=config["max_samples"],
        code=per_job(BENCHMARK.data_code),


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
        method=per_job(BENCHMARK.method),
        settings=per_job(BENCHMARK.variants),
        schedules=per_job(BENCHMARK.schedules),
        replicates=per_job(BENCHMARK.replicates),
        seed=config["seed"],
        time_limit=per_job(BENCHMARK.time_limit),
        code=per_job(BENCHMARK.fit_code),
        summary=fit_summary(BENCHMARK),


use rule score as cohorts_score with:
    input:
        store="results/cohorts/data/{experiment}.npz",
        fits=per_job(BENCHMARK.fits),
    output:
        scores="results/cohorts/scores/{experiment}.tsv",
    log:
        "results/cohorts/logs/score/{experiment}.log",
    localrule: True


rule cohorts_check:
    """Measure one property of the default method, such as its rate of false gaps."""
    input:
        per_job(BENCHMARK.check_data),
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
        check=per_job(BENCHMARK.check_job),
    script:
        "../scripts/check.py"


use rule table as cohorts_table with:
    input:
        lambda wildcards: BENCHMARK.inputs(BENCHMARK.tables[wildcards.name]),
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
        step="table",
        maker=lambda wildcards: BENCHMARK.tables[wildcards.name].maker,
        experiments=lambda wildcards: BENCHMARK.outline(
            BENCHMARK.tables[wildcards.name].experiments
        ),
        code=lambda wildcards: table_code(BENCHMARK.tables[wildcards.name]),


use rule figure as cohorts_figure with:
    input:
        lambda wildcards: BENCHMARK.inputs(BENCHMARK.figures[wildcards.name]),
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
        step="figure",
        maker=lambda wildcards: BENCHMARK.figures[wildcards.name].maker,
        experiments=lambda wildcards: BENCHMARK.outline(
            BENCHMARK.figures[wildcards.name].experiments
        ),
        code=lambda wildcards: figure_code(BENCHMARK.figures[wildcards.name]),

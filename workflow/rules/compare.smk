# Rank the user's methods among ours. These are the usual rules, with another plan and folder.


use rule data as compare_data with:
    input:
        records=lambda wildcards: records(COMPARISON.sources(wildcards.experiment)),
        files=per_job(COMPARISON.user_files),
    output:
        store=COMPARISON.path("data/{experiment}.npz"),
    log:
        COMPARISON.path("logs/data/{experiment}.log"),
    params:
        datasets=per_job(COMPARISON.datasets),
        seed=config["seed"],
        max_samples=config["max_samples"],
        code=per_job(COMPARISON.data_code),


use rule fit as compare_fit with:
    input:
        store=COMPARISON.path("data/{experiment}.npz"),
    output:
        fits=COMPARISON.path("fits/{experiment}/{method}.json"),
    log:
        COMPARISON.path("logs/fit/{experiment}/{method}.log"),
    conda:
        lambda wildcards: COMPARISON.conda_environment(wildcards.method)
    resources:
        mem_mb=for_fits(fit_memory, COMPARISON),
        runtime=for_fits(fit_minutes, COMPARISON),
    params:
        method=per_job(COMPARISON.method),
        settings=per_job(COMPARISON.variants),
        schedules=per_job(COMPARISON.schedules),
        replicates=per_job(COMPARISON.replicates),
        seed=config["seed"],
        time_limit=per_job(COMPARISON.time_limit),
        code=per_job(COMPARISON.fit_code),
        summary=fit_summary(COMPARISON),


use rule score as compare_score with:
    input:
        store=COMPARISON.path("data/{experiment}.npz"),
        fits=per_job(COMPARISON.fits),
    output:
        scores=COMPARISON.path("scores/{experiment}.tsv"),
    log:
        COMPARISON.path("logs/score/{experiment}.log"),
    localrule: True  # `use rule ... with` resets it


rule compare_report:
    """The page that ranks your own methods among ours."""
    input:
        COMPARISON.scores(COMPARISON.experiments),
        stores=COMPARISON.stores(COMPARISON.experiments),
        records=records(sorted({s for e in COMPARISON.experiments for s in COMPARISON.sources(e)})),
    output:
        page=COMPARISON.report,
        others=[COMPARISON.path(name) for name in ("scores.tsv", "differences.tsv", "ranking.md")],
    log:
        COMPARISON.path("logs/report.log"),
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        step="compare",
        job=lambda wildcards: COMPARISON.report_job(),
        # It takes `resources`, so other flags for the same results do not rewrite the report.
        command=lambda wildcards, resources: command_line(),
        code=code_of("present.py:compare"),
    script:
        "../scripts/present.py"

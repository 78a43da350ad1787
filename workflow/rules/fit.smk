rule fit:
    """Fit one method to one experiment's data, for every setting and replicate."""
    input:
        store="results/data/{experiment}.npz",
    output:
        fits="results/fits/{experiment}/{method}.json",
    log:
        "results/logs/fit/{experiment}/{method}.log",
    conda:
        lambda wildcards: PLAN.conda_environment(wildcards.method)
    # One thread: sums then run in one order, and results do not depend on --cores.
    threads: 1
    resources:
        mem_mb=for_fits(fit_memory),
        runtime=for_fits(fit_minutes),
    params:
        method=per_job(PLAN.method),
        settings=per_job(PLAN.variants),
        schedules=per_job(PLAN.schedules),
        replicates=per_job(PLAN.replicates),
        seed=config["seed"],
        time_limit=per_job(PLAN.time_limit),
        code=per_job(PLAN.fit_code),
        summary=fit_summary(PLAN),
    message:
        "Fit {wildcards.method} in {wildcards.experiment}\nrule {rule}:\n"
        "    input: {input}\n    output: {output}\n    log: {log}\n{params.summary}, "
        "mem_mb={resources.mem_mb}, runtime={resources.runtime}"
    script:
        "../scripts/fit.py"


rule score:
    """Score one experiment's fits against the true clusters and relevant variables."""
    input:
        store="results/data/{experiment}.npz",
        fits=per_job(fits),
    output:
        scores="results/scores/{experiment}.tsv",
    log:
        "results/logs/score/{experiment}.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        code=code_of("score.py"),
    script:
        "../scripts/score.py"


rule scores:
    """results/scores.tsv, with a row for each fit."""
    input:
        scores(PLAN.by_default),
    output:
        scores="results/scores.tsv",
    log:
        "results/logs/scores.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        step="scores",
        code=code_of("present.py:scores"),
    script:
        "../scripts/present.py"

rule fit:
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
        job=lambda wildcards: PLAN.fit_job(**wildcards),
    script:
        "../scripts/fit.py"


rule score:
    input:
        store="results/data/{experiment}.npz",
        fits=lambda wildcards: fits(wildcards.experiment),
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
        code=code_of("scores.py"),
    script:
        "../scripts/scores.py"

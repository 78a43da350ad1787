rule fetch:
    output:
        record="resources/sources/{name}.json",
    log:
        "results/logs/fetch/{name}.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(500),
        runtime=growing(30),
    params:
        source=lambda wildcards: PLAN.config["sources"][wildcards.name],
        attempt=attempt_of,
    script:
        "../scripts/fetch.py"


rule data:
    input:
        records=lambda wildcards: records(PLAN.sources(wildcards.experiment)),
        files=lambda wildcards: PLAN.user_files(wildcards.experiment),
    output:
        store="results/data/{experiment}.npz",
    log:
        "results/logs/data/{experiment}.log",
    conda:
        PYTHON
    resources:
        mem_mb=growing(3000),
        runtime=growing(10),
    params:
        job=lambda wildcards: PLAN.data_job(wildcards.experiment),
    script:
        "../scripts/data.py"

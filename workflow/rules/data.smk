rule fetch:
    """Download one source file, or copy it from a mirror, and verify its checksum."""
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
        source=lambda wildcards: config["sources"][wildcards.name],
        attempt=attempt_of,
    script:
        "../scripts/fetch.py"


rule data:
    """Simulate or preprocess the data sets of one experiment."""
    input:
        records=lambda wildcards: records(PLAN.sources(wildcards.experiment)),
        files=per_job(PLAN.user_files),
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
        datasets=per_job(PLAN.datasets),
        seed=config["seed"],
        max_samples=config["max_samples"],
        code=per_job(PLAN.data_code),
    script:
        "../scripts/data.py"

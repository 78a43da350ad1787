rule study:
    """Run `vbvarsel fit` on one of the user's data sets."""
    input:
        unpack(study_inputs),
    output:
        # Without `update`, Snakemake would delete the folder with any of the user's files in it.
        folder=update(directory("results/studies/{name}")),
    log:
        "results/logs/study/{name}.log",
    conda:
        PYTHON
    threads: lambda wildcards: config["studies"][wildcards.name].get("jobs", 2)
    resources:
        mem_mb=growing(lambda name: config["studies"][name].get("mem_mb", 4000)),
        runtime=growing(lambda name: config["studies"][name].get("minutes", 60)),
    params:
        options=lambda wildcards: PLAN.options(wildcards.name),
        file=lambda wildcards: config["studies"][wildcards.name]["file"],
        code=lambda wildcards: code_of("study.py", "vbvarsel"),
    script:
        "../scripts/study.py"


rule example_data:
    """The table that config/example_study.yaml analyses."""
    output:
        table="resources/examples/breast_cancer.csv",
    log:
        "results/logs/example_data.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    script:
        "../scripts/example_data.py"

rule table:
    """Write one table as TSV, Markdown and LaTeX."""
    input:
        lambda wildcards: findings(TABLES[wildcards.name].experiments),
        records=lambda wildcards: records(TABLES[wildcards.name].sources),
    output:
        tsv=report(
            "results/tables/{name}.tsv",
            caption="../report/table.rst",
            category="Tables",
            labels={"table": "{name}"},
        ),
        others=multiext("results/tables/{name}", ".md", ".tex", ".json"),
    log:
        "results/logs/table/{name}.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        step="table",
        maker=lambda wildcards: TABLES[wildcards.name].maker,
        experiments=lambda wildcards: PLAN.outline(TABLES[wildcards.name].experiments),
        code=lambda wildcards: table_code(TABLES[wildcards.name]),
    script:
        "../scripts/present.py"


rule figure:
    """Draw one figure as PNG and PDF."""
    input:
        lambda wildcards: findings(FIGURES[wildcards.name].experiments),
        records=lambda wildcards: records(FIGURES[wildcards.name].sources),
    output:
        png=report(
            "results/figures/{name}.png",
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{name}"},
        ),
        others=multiext("results/figures/{name}", ".pdf", ".json"),
    log:
        "results/logs/figure/{name}.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(1500),
        runtime=growing(5),
    params:
        step="figure",
        maker=lambda wildcards: FIGURES[wildcards.name].maker,
        experiments=lambda wildcards: PLAN.outline(FIGURES[wildcards.name].experiments),
        code=lambda wildcards: figure_code(FIGURES[wildcards.name]),
    script:
        "../scripts/present.py"


rule sweep:
    """Curves, paired differences and a short report, for each number that an experiment varies."""
    input:
        lambda wildcards: findings([wildcards.experiment]),
        records=lambda wildcards: records(PLAN.sources(wildcards.experiment)),
    output:
        folder=directory("results/sweeps/{experiment}"),
    log:
        "results/logs/sweep/{experiment}.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(1500),
        runtime=growing(5),
    params:
        step="sweep",
        experiments=lambda wildcards: PLAN.outline([wildcards.experiment]),
        seed=config["seed"],
        code=code_of("present.py:sweep"),
    script:
        "../scripts/present.py"

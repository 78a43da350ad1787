report: "../report/workflow.rst"


rule claims:
    """A verdict on each published value and each conclusion of the paper."""
    input:
        findings(PLAN.experiments),
        records=records({catalogue.AUTHORS_RUNS}.intersection(SOURCES)),
    output:
        claims=report("results/claims.tsv", caption="../report/claims.rst", category="Verdicts"),
        conclusions=report(
            "results/conclusions.tsv", caption="../report/conclusions.rst", category="Verdicts"
        ),
        findings="results/findings.tsv",
    log:
        "results/logs/claims.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(2000),
        runtime=growing(5),
    params:
        step="claims",
        experiments=PLAN.outline(PLAN.experiments),
        code=[code_of("present.py:claims"), PUBLISHED],
    script:
        "../scripts/present.py"


rule page:
    """The report: the paper in results/report.html, and our additions in beyond.html."""
    input:
        claims=rules.claims.output.claims,
        conclusions=rules.claims.output.conclusions,
        findings=rules.claims.output.findings,
        scores=scores(PLAN.experiments),
        tables=expand("results/tables/{name}.json", name=TABLES),
        figures=expand("results/figures/{name}.json", name=FIGURES),
        records=records(SOURCES),
    output:
        page="results/report.html",
        beyond="results/beyond.html",
    log:
        "results/logs/page.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        step="page",
        config=PLAN.shown_config(),
        code=code_of("present.py:page"),
    script:
        "../scripts/present.py"


rule snapshot:
    """Copy the verdicts, tables and figures to results/snapshot, to be committed."""
    input:
        claims=rules.claims.output.claims,
        conclusions=rules.claims.output.conclusions,
        findings=rules.claims.output.findings,
        tables=expand("results/tables/{name}.md", name=TABLES),
        figures=expand("results/figures/{name}.png", name=FIGURES),
        cohorts=BENCHMARK.products() if config["benchmark"]["in_snapshot"] else [],
        records=records(SOURCES),
    output:
        folder=directory("results/snapshot"),
    log:
        "results/logs/snapshot.log",
    localrule: True
    conda:
        PYTHON
    resources:
        mem_mb=growing(500),
        runtime=growing(5),
    params:
        step="snapshot",
        code=code_of("present.py:snapshot"),
    script:
        "../scripts/present.py"

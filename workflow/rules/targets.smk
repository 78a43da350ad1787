# `snakemake table1`, `snakemake figure3a`, `snakemake simulations` and so on.
for target, files in named_targets().items():
    if target.isidentifier() and target not in RULE_NAMES:

        rule:
            name:
                target
            input:
                files,
            localrule: True


rule studies:
    input:
        study_reports(),
        products_of([f"study_{name}" for name in PLAN.config["studies"]]),
    localrule: True

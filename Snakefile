include: "workflow/Snakefile"


rule default:
    """What runs when no target is named: the same as `all`."""
    default_target: True
    input:
        rules.all.input,

# Two things that a workflow which includes or imports this one needs, and that Snakemake has no
# directive for. tests/vbbench/test_extending.py checks both against the installed Snakemake.
from vbbench.report.status import closing_line, every_fit_failed, unfinished_fits


def is_taken(name):
    return workflow.is_rule(workflow.modifier.modify_rulename(name))


def let_later_rules_replace_targets():
    """A target is only a name for files, so a user's `search` or `all` may take its place."""
    add_rule = workflow.add_rule

    def is_our_target(rule):
        return rule.norun and Path(rule.snakefile).resolve().is_relative_to(HOME)

    def add_or_replace(rule, allow_overwrite=False):
        replaces = workflow.is_rule(rule.name) and is_our_target(workflow.get_rule(rule.name))
        return add_rule(rule, allow_overwrite=allow_overwrite or replaces)

    workflow.add_rule = add_or_replace


def after_success(function):
    """`onsuccess`, which would be ignored in a module, and replaced by the user's own handler."""
    check = workflow.check  # Snakemake calls it once all Snakefiles are read

    def check_and_add_handler():
        check()
        theirs = workflow._onsuccess
        workflow._onsuccess = lambda log: (function(), theirs(log))

    workflow.check = check_and_add_handler


def made_by(*proxies):
    """The first output of each job of these rules that the run's targets need."""
    own = [proxy.rule for proxy in proxies]
    files = (Path(job.output[0]) for job in workflow.dag.jobs if job.rule in own)
    return sorted(file for file in files if file.exists())


def close_the_run():
    """Name the fits that did not finish, fail if none did, and say what to read."""
    score_files = made_by(rules.score, rules.cohorts_score, rules.compare_score)
    for line in unfinished_fits(score_files):
        logger.warning(line)
    if every_fit_failed(score_files):
        raise WorkflowError("Every fit failed.")
    pages = made_by(rules.page) + [folder / "report.html" for folder in made_by(rules.study)]
    pages += made_by(rules.compare_report)
    if PLAN.only_own:
        own = set(PLAN.experiments) - set(PLAN.shipped)
        pages += [table.with_suffix(".md") for table in made_by(rules.table) if table.stem in own]
        pages += [sweep / "report.html" for sweep in made_by(rules.sweep)]
    conclusions = [claims.with_name("conclusions.tsv") for claims in made_by(rules.claims)]
    if line := closing_line(next(iter(conclusions), None), pages):
        logger.warning(line)


let_later_rules_replace_targets()
after_success(close_the_run)

"""`vbvarsel compare`: write its arguments as a config, and run the workflow on that."""

import ast
import hashlib
import json
import re
import shlex
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from vbvarsel.cli.arguments import DONE, FAILED, FILE, WRONG_ARGUMENTS, add_command, add_options
from vbvarsel.cli.console import fail
from vbvarsel.cli.reproduce import NEEDS_UNIX, snakemake_arguments
from vbvarsel.study.options import LABELS, PREPROCESSING, READING

DESCRIPTION = """\
Rank your own clustering methods against the built-in ones, on data with known classes.
METHOD.py defines fit(X, seed), which returns a label for each row of X, or labels
and True or False for each column. With fit(X, seed, n_clusters) it is given the true K.
Without --on or --data it uses the suite of 18 simulations, and needs no network.
Writes report.html and scores.tsv. Run again, it refits only what has changed."""

EXAMPLES = """\
examples:
  vbvarsel compare mine.py
  vbvarsel compare mine.py --on table1 golub-1999 alon-1999
  vbvarsel compare mine.py --on my_simulation.py
  vbvarsel compare mine.py --data expression.tsv --labels subtypes.tsv
  vbvarsel compare --command mine 'Rscript mine.R {data} {seed} {labels}'
  vbvarsel compare mine.py --on development --profile profiles/slurm"""

CONFIG = "compare.yaml"
FOLDER = "results/compare"
GIVEN_TRUE_K = {"vary": [{"n_clusters": ["known"]}]}
SHOWN = ("Rank", "Method", "ARI", "ARI difference", "By ARI", "NMI", "Seconds", "Peak MB")
CHATTER = re.compile(r"\[\w{3} \w{3} .*\]$|Finished jobid|Select jobs|Execute \d+ jobs|Open ")
RUNS_NO_JOB = {"-n", "--dry-run", "--dryrun", "--unlock"}
Json = dict[str, Any]


class Refused(Exception):
    """The arguments cannot be used. The message says why."""


def register(commands: Any) -> None:
    parser = add_command(
        commands,
        "compare",
        EXAMPLES,
        help="rank your own method against the built-in ones",
        usage="vbvarsel compare METHOD.py [METHOD.py ...] [options]",
        description=DESCRIPTION,
    )
    add = parser.add_argument
    add("files", metavar="METHOD.py", nargs="*", help="each method is named after its file")
    add(
        "--command",
        dest="commands",
        metavar=("NAME", "COMMAND"),
        nargs=2,
        action="append",
        help="a program that reads the CSV file {data} and writes {labels}; may be repeated",
    )
    several: Json = {"nargs": "+", "action": "extend"}
    add(
        "--on",
        metavar="NAME",
        help="suite, simulations, cohorts, or a .py file that defines simulate(seed)",
        **several,
    )
    add("--data", metavar="FILE", help=f"with --labels or --label-column: {FILE}")
    add(
        "--rivals", metavar="NAME", nargs="*", help="which built-in methods to run (default: seven)"
    )
    add("--against", metavar="NAME", help="the baseline for differences in score (default: yours)")
    add(
        "--replicates",
        metavar="N",
        type=int,
        help="repeats of each data set (default: 10 if simulated, else 3)",
    )
    add(
        "--time-limit",
        metavar="S",
        type=float,
        help="seconds allowed for a fit (default: 60 if simulated, else 600)",
    )
    add("--seed", metavar="N", type=int, help="random seed of the data and the fits")
    add("-o", "--output", metavar="DIR", help=f"folder for the results (default: {FOLDER})")
    add = parser.add_argument_group("for Snakemake").add_argument
    add("--cores", metavar="N", help="cores to use (default: all)")
    add("--profile", metavar="DIR", help="such as profiles/slurm, to submit to a cluster")
    add("--config", metavar="KEY=VALUE", help="such as mirror=DIR offline=true", **several)
    add(
        "--configfile",
        metavar="FILE",
        help="a config file, which the options here override",
        **several,
    )
    add("-n", "--dry-run", action="store_true", help="list the jobs, and write nothing")
    add("--unlock", action="store_true", help="remove the lock that a killed run has left")
    add("--rerun-incomplete", action="store_true", help="has no effect, as this is always done")
    add(
        "--snakemake",
        metavar="'WORDS'",
        help="other Snakemake options, as in --snakemake='--retries 2'",
    )
    add_options(parser, LABELS, PREPROCESSING, READING)
    parser.set_defaults(run=run)


def run(
    output: str = FOLDER,
    cores: str | None = None,
    profile: str | None = None,
    config: list[str] | None = None,
    configfile: list[str] | None = None,
    snakemake: str = "",
    dry_run: bool = False,
    unlock: bool = False,
    rerun_incomplete: bool = True,
    **asked: Any,
) -> int:
    if not hasattr(signal, "SIGALRM"):
        return fail(NEEDS_UNIX)
    folder = Path(output)
    try:
        settings, others = config_of(**asked), words_of(snakemake)
        if not (settings["compare"].get("methods") or configfile or "rivals" in asked):
            raise Refused("give a METHOD.py or a --command to compare.")
        if folder.is_dir() and any(folder.iterdir()) and not is_a_comparison(folder):
            raise Refused(f"{folder} holds other files. Give -o a new or empty folder.")
    except Refused as problem:
        return fail(str(problem), WRONG_ARGUMENTS)
    settings["compare"]["folder"] = output
    # JSON is YAML too, and leaves no doubt about what is text.
    text, given = json.dumps(settings, indent=2) + "\n", configfile or []
    others += ["--dry-run"] * dry_run + ["--unlock"] * unlock

    words = ["--config", *config] if config else []
    words += ["--profile", profile] if profile else []
    words += ["--cores", cores or "all"] if cores or not profile else []
    words += ["--rerun-incomplete", "--quiet", "rules", "host", "reason", *others]
    if RUNS_NO_JOB & set(others):
        with TemporaryDirectory() as scratch:
            (saved := Path(scratch, CONFIG)).write_text(text, encoding="utf-8")
            failed = run_snakemake(["compare", "--configfile", *given, str(saved), *words])
        return FAILED if failed else DONE
    saved = save_arguments(text, folder, given)
    if run_snakemake(["compare", "--configfile", *given, str(saved), *words]):
        return FAILED
    print(summary(folder))
    return DONE


def save_arguments(text: str, folder: Path, configfiles: list[str]) -> Path:
    """Save the settings under a unique name, and as compare.yaml unless the user edited that."""
    copy, logs = folder / CONFIG, folder / "logs/arguments"
    # Release 1.2.0 kept no other copy, so there the file's form has to show who wrote it.
    earlier: list[bytes | None] = [path.read_bytes() for path in logs.glob("*.json")]
    earlier = earlier or [saved_arguments(folder)]
    is_input = any(Path(file).resolve() == copy.resolve() for file in configfiles)
    saved = logs / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.json"
    logs.mkdir(parents=True, exist_ok=True)
    if text.encode() not in earlier or not saved.exists():
        saved.write_text(text, encoding="utf-8")
    if is_input:
        return saved
    if copy.exists() and copy.read_bytes() not in earlier:
        print(
            f"Warning: {copy} has been edited, so it is left as it is. This run does not use it "
            f"without --configfile; its own settings are in {saved}.",
            file=sys.stderr,
        )
    else:
        copy.write_text(text, encoding="utf-8")
    return saved


def saved_arguments(folder: Path) -> bytes | None:
    """The folder's compare.yaml, if it has exactly the form that this command gives it."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        settings = json.loads(content := (folder / CONFIG).read_bytes())
        if (
            settings["compare"]["folder"]
            and content.decode() == json.dumps(settings, indent=2) + "\n"
        ):
            return content
    return None


def run_snakemake(words: list[str]) -> int:
    # -P: a method's file called random.py must not hide Python's own from Snakemake.
    command = [sys.executable, "-P", "-m", "snakemake", *snakemake_arguments(words)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace") as process:
        for line in process.stderr or ():
            if not CHATTER.match(line):
                print(line, end="", file=sys.stderr, flush=True)
    return process.returncode


def is_a_comparison(folder: Path) -> bool:
    signs = (folder / "logs/arguments", folder / "logs/fit", folder / "ranking.md")
    return folder == Path(FOLDER) or any(map(Path.exists, signs)) or bool(saved_arguments(folder))


def config_of(
    files: list[str] | None = None,
    commands: list[list[str]] | None = None,
    on: list[str] | None = None,
    data: str | None = None,
    **given: Any,
) -> Json:
    """Only what was given, so that a --configfile decides the rest."""
    top = {key: given.pop(key) for key in ("replicates", "seed") if key in given}
    compare: Json = {k: given.pop(k) for k in ("rivals", "against", "time_limit") if k in given}
    named = [*map(from_file, files or []), *(from_command(*pair) for pair in commands or [])]
    names = [name for name, _ in named]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise Refused(f"two methods would be called {repeated[0]}: rename one.")
    # Offer data with missing values too. A method that cannot take them fails, and is reported.
    compare["methods"] = {name: entry | {"missing_values": True} for name, entry in named}
    if "against" in compare and compare["against"] in (files or []):
        compare["against"] = name_of(compare["against"])
    if on:
        compare["datasets"] = list(dict.fromkeys(on))
    if data:
        if not given.keys() & {"labels", "label_column"}:
            raise Refused("--data needs --labels or --label-column: the true classes.")
        for file in filter(None, (data, given.get("labels"))):
            check_exists(file)
        compare["files"] = {name_of(data): {"file": data, **given}}
    elif given:
        raise Refused(f"--{next(iter(given)).replace('_', '-')} needs --data.")
    return top | {"compare": compare}


def name_of(file: str) -> str:
    """The stem, in the characters that the workflow's file names may have."""
    return re.sub(r"[^A-Za-z0-9.-]+", "_", Path(file).stem).strip("_.-") or "mine"


def check_exists(file: str) -> None:
    if not Path(file).is_file():
        raise Refused(f"there is no file {file}.")


def words_of(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise Refused(f"cannot split {text!r} into words: {error}.") from None


def from_file(file: str) -> tuple[str, Json]:
    check_exists(file)
    if Path(file).suffix != ".py":
        raise Refused(f"{file} is no .py file. Give a program in another language as --command.")
    try:
        body = ast.parse(Path(file).read_bytes()).body
    except (SyntaxError, ValueError) as error:
        raise Refused(f"{file} is not valid Python: {error}.") from None
    needed = []
    for node in body:
        if isinstance(node, ast.FunctionDef) and node.name == "fit":
            plain = node.args.args
            keywords = zip(node.args.kwonlyargs, node.args.kw_defaults, strict=True)
            needed = [argument.arg for argument in plain[: len(plain) - len(node.args.defaults)]]
            needed += [argument.arg for argument, default in keywords if default is None]
    entry = {"file": file, "label": Path(file).stem}
    return name_of(file), entry | (GIVEN_TRUE_K if "n_clusters" in needed[2:] else {})


def from_command(name: str, command: str) -> tuple[str, Json]:
    if missing := [word for word in ("{data}", "{labels}") if word not in command]:
        raise Refused(f"the command of {name} must say where {missing[0]} goes.")
    entry = {"command": words_of(command), "label": name}
    return name_of(f"{name}.py"), entry | (GIVEN_TRUE_K if "{n_clusters}" in command else {})


def summary(folder: Path) -> str:
    lines, unfinished = [], False
    for path in sorted(folder.glob("tables/*_ranking.json")):
        table = json.loads(path.read_bytes())["table"]
        columns = [column for column in SHOWN if column in table["columns"]]
        grid = [columns, *([row.get(column, "") for column in columns] for row in table["rows"])]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        heading, *texts = ("  ".join(map(str.ljust, r, widths)).rstrip() for r in grid)
        lines += ["", table["title"], heading]
        groups = [row.get("Group") for row in table["rows"]]
        for i, text in enumerate(texts):
            lines += [f"{groups[i]}:", text] if groups[i] not in groups[:i] else [text]
        lines += [f"{row['Method']}: {row['Status']}" for row in table["rows"] if row["Status"]]
        unfinished |= any(row["Status"] for row in table["rows"])
    if unfinished:
        lines += [
            "",
            f"All that a method printed is in {folder / 'logs/fit'}. Editing a method makes the "
            "next run refit it. To refit it without an edit, delete "
            f"{folder / 'fits'}/*/METHOD.json.",
        ]
    return "\n".join([*lines, "", f"Open {(folder / 'report.html').absolute()}"])

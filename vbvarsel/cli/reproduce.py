"""`vbvarsel reproduce`: run the packaged workflow in the current folder."""

import os
import signal
import sys
from pathlib import Path

HELP = """\
usage: vbvarsel reproduce [--quick] [Snakemake arguments]

Regenerate the paper's tables and figures under results/ in the current folder.

  --quick                     run every step at a small size, in a minute or two
  --cores N                   cores to use
  --config mirror=DIR         take source files from DIR; offline=true never downloads
  --configfile FILE           your own settings, merged over the defaults
  --profile profiles/slurm    submit to a cluster (needs the extra "cluster")

Every argument but --quick goes to Snakemake; `snakemake --help` lists them all."""
NEEDS_UNIX = "the workflow runs on Linux and macOS, and on Windows only inside WSL."


def project_folder() -> Path:
    """A wheel carries the workflow inside the package, and a checkout beside it."""
    package = Path(__file__).resolve().parents[1]
    return package / "_project" if (package / "_project").is_dir() else package.parent


def snakemake_arguments(arguments: list[str]) -> list[str]:
    project = project_folder()
    words: list[str] = []
    for word in arguments:
        option = word.partition("=")[0]
        if option in ("--configfile", "--configfiles", "--profile"):
            words += word.split("=", 1)
        elif word != "--quick":
            words.append(word)
    # The shipped profiles and configs go by the names that they have in a checkout.
    words = [
        str(project / word)
        if word.startswith(("profiles/", "config/"))
        and not Path(word).exists()
        and (project / word).exists()
        else word
        for word in words
    ]
    leading: list[str] = []
    if "--quick" in arguments:
        quick = str(project / "config" / "quick.yaml")
        given = [i for i, word in enumerate(words) if word in ("--configfile", "--configfiles")]
        if given:  # a second --configfile would replace the first
            words.insert(given[-1] + 1, quick)
        else:
            leading = ["--configfile", quick]
    return [*leading, "--snakefile", str(project / "Snakefile"), *words]


def run(arguments: list[str]) -> int:
    if not {"-h", "--help"} & set(arguments):
        if not hasattr(signal, "SIGALRM"):
            print(f"vbvarsel: error: {NEEDS_UNIX}", file=sys.stderr)
            return 1
        # Become Snakemake, so that Ctrl-C and a scheduler's signals reach it directly.
        command = [sys.executable, "-m", "snakemake", *snakemake_arguments(arguments)]
        os.execv(sys.executable, command)
    print(HELP)
    return 0

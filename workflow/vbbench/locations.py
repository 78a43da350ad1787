"""Where the project's own files are, in a checkout or in an installed package."""

from pathlib import Path

WORKFLOW = Path(__file__).resolve().parents[1]
PROJECT = WORKFLOW.parent
CONFIG = PROJECT / "config"
ENVS = PROJECT / "envs"
# A checkout has the engine beside `workflow`; a wheel has the project inside the engine.
ENGINE = PROJECT / "vbvarsel" if (PROJECT / "vbvarsel").is_dir() else PROJECT.parent

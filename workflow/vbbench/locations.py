"""Where the project's own files are, in a checkout or in an installed package."""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

WORKFLOW = Path(__file__).resolve().parents[1]
PROJECT = WORKFLOW.parent
CONFIG = PROJECT / "config"
ENVS = PROJECT / "envs"
# A checkout has the engine beside `workflow`; a wheel has the project inside the engine.
ENGINE = PROJECT / "vbvarsel" if (PROJECT / "vbvarsel").is_dir() else PROJECT.parent


def use_our_engine() -> None:
    """Make `vbvarsel` mean the vendored package, even if that of the paper's authors is installed.

    Its parent may be a site-packages folder, which on the path would shadow a conda environment.
    """
    spec = spec_from_file_location("vbvarsel", ENGINE / "__init__.py")
    assert spec is not None and spec.loader is not None
    sys.modules["vbvarsel"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["vbvarsel"])

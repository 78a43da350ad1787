"""The benchmark as a library: data sets, methods, scores, tables, figures and claims."""

from pathlib import Path
from runpy import run_path

from vbbench.locations import ENGINE

# Loaded by its file, because until `use_our_engine` is called, `vbvarsel` may be another package.
run_path(str(ENGINE / "_compat" / "__init__.py"))["keep_old_paths"](
    "vbbench", Path(__file__).parent
)

"""Importing this module runs the user's file that VBBENCH_OWN_METHOD names, as its own body.

So the user's functions belong to a module that the workers of joblib or multiprocessing can import.
"""

import os
import sys
from pathlib import Path

if "vbvarsel" not in sys.modules:  # in such a worker
    from vbbench.locations import use_our_engine

    use_our_engine()

__file__ = os.environ["VBBENCH_OWN_METHOD"]
sys.path.append(str(Path(__file__).parent))  # last, so that a file called random.py hides nothing
exec(compile(Path(__file__).read_bytes(), __file__, "exec"))

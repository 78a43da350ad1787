"""Seeds that depend on the config's seed and on what is being drawn, and on nothing else."""

import hashlib
import json


def derive_seed(seed: int, *identity: str | int) -> int:
    """31 bits, so that R and other languages can take it."""
    digest = hashlib.sha256(json.dumps([seed, *identity]).encode()).digest()
    return int.from_bytes(digest[:4], "big") >> 1

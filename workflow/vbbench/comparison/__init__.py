"""Rank a method of the user's among ours: `vbvarsel compare`, and the key `compare`."""

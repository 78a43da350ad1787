"""The report of a run, its provenance, and the snapshot that is committed."""

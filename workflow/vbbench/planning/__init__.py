"""From a config to jobs, without importing NumPy: the Snakefile loads this on every call."""

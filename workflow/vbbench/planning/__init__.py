"""From a config to jobs. The Snakefile loads this on every call, so its imports must be light."""

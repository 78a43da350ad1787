# Applied to every run. It overrides --profile a whole key at a time, so it sets no resources.
rerun-incomplete: true
scheduler: greedy

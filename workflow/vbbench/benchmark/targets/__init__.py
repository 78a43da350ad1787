"""What we ask of AutoVBVarSel on real cohorts. Each module yields the targets of one topic."""

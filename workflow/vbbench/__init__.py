"""The benchmark as a library: data sets, methods, scores, tables, figures and claims."""

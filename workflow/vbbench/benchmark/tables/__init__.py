"""The tables of the benchmark. Each module has `make(name, results)`."""

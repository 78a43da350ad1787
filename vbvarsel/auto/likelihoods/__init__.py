"""One file for each kind of variable. `interface.py` says what the mixture asks of a kind."""

"""Figures. `planning/catalogue.py` names the function that makes each."""

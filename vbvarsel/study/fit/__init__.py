"""The fit with its refits, and the model that it leaves for new samples."""

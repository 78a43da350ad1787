"""What several parts of the package share. None of it is public."""

"""Steps that the comparison methods are built from. Nothing here is a method itself."""

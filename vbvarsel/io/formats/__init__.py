"""From the bytes of a file to its cells, with what its format says about them."""

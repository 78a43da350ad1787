"""From cells to a matrix: which are ids, annotations and measurements, and which way round."""

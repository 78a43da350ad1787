"""Two ways to find a fit at each number of clusters, and to choose among them."""

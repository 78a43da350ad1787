"""From the values as given to the blocks that the mixture fits. A coder does so for new data."""

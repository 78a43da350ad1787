"""From one file or several, each a layer, to one table of samples."""

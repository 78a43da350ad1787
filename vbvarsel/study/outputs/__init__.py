"""The results of a fit: its analyses, tables and report, and the folder that holds them."""

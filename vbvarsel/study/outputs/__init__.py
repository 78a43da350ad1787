"""What is learnt from the fit, as tables, summary and report, and the folder that holds them."""

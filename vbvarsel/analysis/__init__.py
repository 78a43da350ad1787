"""What is learnt from a fit, on arrays and data frames. Nothing here reads or writes a file."""

import lazy_loader

# __init__.pyi lists the public names, each of which is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

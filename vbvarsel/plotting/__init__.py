"""Figures in one theme. Each function returns a matplotlib `Figure`.

Where two arguments have a pandas index, their samples are paired by id, and otherwise by position.

They fit a journal's column or page (3.5 or 7.2 inches), with 7-point text. `save_figure` and a
figure's own `savefig` keep the theme and write editable text. With `PdfPages`, which embeds its
fonts later, also set matplotlib's `rcParams["pdf.fonttype"] = 42`.
"""

import lazy_loader

# __init__.pyi lists the public names, each of which is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""Fit, check and choose probability models for complete, censored and truncated data.

>>> import likelab as ll
>>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
>>> round(fit.params["shape"], 3)
1.025
"""

import importlib

import lazy_loader

# The first import of the package `practice` would hide the function of that name, so get it over.
importlib.import_module(f"{__name__}.practice")
del globals()["practice"]

# The public names are listed in __init__.pyi. Each module loads when one of its names is used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""Fit, check and choose probability models for complete, censored and truncated data.

>>> import likelab as ll
>>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
>>> round(fit.params["shape"], 3)
1.025
"""

import lazy_loader

# The public names are listed in __init__.pyi. Each module loads when one of its names is used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""Fit, check and choose probability models for complete, censored and truncated data.

>>> import likelab as ll
>>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
>>> round(fit.params["shape"], 3)
1.025
"""

import importlib
import sys
import types

import lazy_loader

# Importing the package `practice` binds that name here, which would hide the function `practice`.
# It does so only the first time, so import it and unbind it.
importlib.import_module(f"{__name__}.practice")
globals().pop("practice", None)

# The public names are listed in __init__.pyi. Each module loads when one of its names is used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# lazy_loader 0.6 guards that name too, with a module class that cloudpickle cannot send to workers.
sys.modules[__name__].__class__ = types.ModuleType

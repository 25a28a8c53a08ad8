from .classes import class_counts, class_residuals
from .data_model import cdf, density
from .distance import difference, ks_gap, null_distribution, pp, qq
from .life_test import pexe_curve, timeline, ttt
from .likelihood import loglik_curve, newton_steps, profile
from .ranking import criteria
from .separate_families import cox_plane, mixture_weights, posterior_survival
from .style import use_style
from .surface import contours
from .tracking import tracking_intervals, unit_differences

__all__ = [
    "cdf",
    "class_counts",
    "class_residuals",
    "contours",
    "cox_plane",
    "criteria",
    "density",
    "difference",
    "ks_gap",
    "loglik_curve",
    "mixture_weights",
    "newton_steps",
    "null_distribution",
    "pexe_curve",
    "posterior_survival",
    "pp",
    "profile",
    "qq",
    "timeline",
    "tracking_intervals",
    "ttt",
    "unit_differences",
    "use_style",
]

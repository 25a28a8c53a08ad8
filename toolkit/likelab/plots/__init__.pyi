from .data_model import cdf, density
from .goodness_of_fit import (
    class_counts,
    class_residuals,
    difference,
    ks_gap,
    null_distribution,
    pp,
    qq,
)
from .life_test import pexe_curve, timeline, ttt
from .likelihood import loglik_curve, newton_steps, profile
from .model_choice import (
    cox_plane,
    criteria,
    mixture_weights,
    posterior_survival,
    tracking_intervals,
    unit_differences,
)
from .style import use_style
from .surface import contours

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

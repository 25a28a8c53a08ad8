from .controls import Choice, Slider
from .lessons.bayesian_evidence import (
    evalue_explorer,
    metropolis_explorer,
    prior_explorer,
    tangential_set_explorer,
    weights_explorer,
)
from .lessons.chi_square import class_explorer, freedom_explorer
from .lessons.cox_test import cox_explorer, cox_power_explorer
from .lessons.distance_tests import estimation_explorer, gap_explorer, tail_explorer
from .lessons.hybrid_censoring import censoring_cost_explorer, life_test_explorer, ttt_explorer
from .lessons.incomplete_data import (
    censoring_explorer,
    probability_plot_explorer,
    truncation_explorer,
)
from .lessons.likelihood import information_explorer, rate_explorer
from .lessons.nested_models import mean_explorer, penalty_explorer, wilks_explorer
from .lessons.newton_raphson import interval_explorer, newton_explorer
from .lessons.tracking_interval import coverage_explorer, divergence_explorer
from .lessons.two_parameters import profile_explorer, weibull_explorer
from .lessons.your_own_data import quantile_explorer, threshold_explorer
from .mechanism import Widget
from .workbench_static import workbench

__all__ = [
    "Choice",
    "Slider",
    "Widget",
    "censoring_cost_explorer",
    "censoring_explorer",
    "class_explorer",
    "coverage_explorer",
    "cox_explorer",
    "cox_power_explorer",
    "divergence_explorer",
    "estimation_explorer",
    "evalue_explorer",
    "freedom_explorer",
    "gap_explorer",
    "information_explorer",
    "interval_explorer",
    "life_test_explorer",
    "mean_explorer",
    "metropolis_explorer",
    "newton_explorer",
    "penalty_explorer",
    "prior_explorer",
    "probability_plot_explorer",
    "profile_explorer",
    "quantile_explorer",
    "rate_explorer",
    "tail_explorer",
    "tangential_set_explorer",
    "threshold_explorer",
    "truncation_explorer",
    "ttt_explorer",
    "weibull_explorer",
    "weights_explorer",
    "wilks_explorer",
    "workbench",
]

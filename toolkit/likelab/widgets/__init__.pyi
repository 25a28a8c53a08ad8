from .bench import workbench
from .controls import Choice, Slider
from .lessons.classes import class_explorer, freedom_explorer
from .lessons.distance import estimation_explorer, gap_explorer, tail_explorer
from .lessons.incomplete import censoring_explorer, probability_plot_explorer, truncation_explorer
from .lessons.life_test import censoring_cost_explorer, life_test_explorer, ttt_explorer
from .lessons.likelihood import information_explorer, rate_explorer
from .lessons.mixtures import prior_explorer, weights_explorer
from .lessons.nested import mean_explorer, penalty_explorer, wilks_explorer
from .lessons.newton import interval_explorer, newton_explorer
from .lessons.rivals import coverage_explorer, divergence_explorer
from .lessons.separate_families import cox_explorer, cox_power_explorer
from .lessons.surface import profile_explorer, weibull_explorer
from .lessons.tails import quantile_explorer, threshold_explorer
from .lessons.tangential import evalue_explorer, tangential_set_explorer
from .mechanism import Widget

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

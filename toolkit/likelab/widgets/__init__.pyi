from .bench import workbench
from .classes import class_explorer, freedom_explorer
from .controls import Choice, Slider
from .distance import estimation_explorer, gap_explorer, tail_explorer
from .incomplete import censoring_explorer, probability_plot_explorer, truncation_explorer
from .life_test import censoring_cost_explorer, life_test_explorer, ttt_explorer
from .likelihood import information_explorer, rate_explorer
from .mechanism import Widget
from .mixtures import prior_explorer, weights_explorer
from .nested import mean_explorer, penalty_explorer, wilks_explorer
from .newton import interval_explorer, newton_explorer
from .rivals import coverage_explorer, divergence_explorer
from .separate_families import cox_explorer, cox_power_explorer
from .surface import profile_explorer, weibull_explorer
from .tails import quantile_explorer, threshold_explorer
from .tangential import evalue_explorer, tangential_set_explorer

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

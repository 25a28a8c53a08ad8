from .controls import Choice, Slider
from .lessons.bayesian_evidence import (
    evalue_explorer,
    metropolis_explorer,
    prior_explorer,
    tangential_set_explorer,
    weights_explorer,
)
from .lessons.censoring import (
    censoring_cost_explorer,
    censoring_explorer,
    life_test_explorer,
    probability_plot_explorer,
    truncation_explorer,
    ttt_explorer,
)
from .lessons.goodness_of_fit import (
    class_explorer,
    estimation_explorer,
    freedom_explorer,
    gap_explorer,
    tail_explorer,
)
from .lessons.likelihood import (
    information_explorer,
    interval_explorer,
    newton_explorer,
    profile_explorer,
    rate_explorer,
    weibull_explorer,
)
from .lessons.model_choice import (
    coverage_explorer,
    cox_explorer,
    cox_power_explorer,
    divergence_explorer,
    mean_explorer,
    penalty_explorer,
    wilks_explorer,
)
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

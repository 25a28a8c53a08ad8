from . import checks, datasets, plots, simulation, widgets
from .data.batch import Batch
from .data.empirical import Empirical, empirical
from .data.reading.reader import read_sample
from .data.sample import Sample
from .data.schemes import (
    GeneralizedHybridI,
    GeneralizedHybridII,
    HybridI,
    HybridII,
    Scheme,
    TypeI,
    TypeII,
    UnifiedHybrid,
)
from .data.time_on_test import PiecewiseExponential, pexe, scaled_ttt
from .display import Table
from .errors import DataError, FitError
from .estimation.batch import BatchFit, fit_batch
from .estimation.derivatives import observed_information
from .estimation.distribution import Distribution
from .estimation.fitting import fit
from .estimation.missing import InformationSplit, expected_information, missing_information
from .estimation.newton import NewtonResult, newton_raphson
from .estimation.resampling import resample
from .estimation.result import Fit
from .estimation.trace import Trace
from .families import FAMILIES, Family, get_family
from .goodness.anderson_darling import ad_test
from .goodness.chi_square import chi_square_test
from .goodness.chi_square_result import ChiSquareTest
from .goodness.cramer_von_mises import cvm_test
from .goodness.distance_result import DistanceTest
from .goodness.kolmogorov_smirnov import ks_test
from .selection.analysis import analyse
from .selection.analysis_result import Analysis
from .selection.comparison import compare
from .selection.comparison_result import Comparison
from .selection.cox import cox_test
from .selection.cox_moments import cox_statistics
from .selection.cox_result import CoxTest
from .selection.divergence import kl_divergence, pseudo_true
from .selection.evidence.calibration import evalue_threshold, evalue_to_pvalue
from .selection.evidence.moments import match_moments
from .selection.evidence.prior import Prior
from .selection.evidence.result import Evidence
from .selection.evidence.separate import fbst
from .selection.evidence.sharp import SharpEvidence, fbst_sharp
from .selection.likelihood_ratio import LikelihoodRatioTest, likelihood_ratio_test
from .selection.tracking import TrackingInterval, tracking_interval
from .selection.vuong import VuongTest, vuong_test

__all__ = [
    "FAMILIES",
    "Analysis",
    "Batch",
    "BatchFit",
    "ChiSquareTest",
    "Comparison",
    "CoxTest",
    "DataError",
    "DistanceTest",
    "Distribution",
    "Empirical",
    "Evidence",
    "Family",
    "Fit",
    "FitError",
    "GeneralizedHybridI",
    "GeneralizedHybridII",
    "HybridI",
    "HybridII",
    "InformationSplit",
    "LikelihoodRatioTest",
    "NewtonResult",
    "PiecewiseExponential",
    "Prior",
    "Sample",
    "Scheme",
    "SharpEvidence",
    "Table",
    "Trace",
    "TrackingInterval",
    "TypeI",
    "TypeII",
    "UnifiedHybrid",
    "VuongTest",
    "ad_test",
    "analyse",
    "checks",
    "chi_square_test",
    "compare",
    "cox_statistics",
    "cox_test",
    "cvm_test",
    "datasets",
    "empirical",
    "evalue_threshold",
    "evalue_to_pvalue",
    "expected_information",
    "fbst",
    "fbst_sharp",
    "fit",
    "fit_batch",
    "get_family",
    "kl_divergence",
    "ks_test",
    "likelihood_ratio_test",
    "match_moments",
    "missing_information",
    "newton_raphson",
    "observed_information",
    "pexe",
    "plots",
    "pseudo_true",
    "read_sample",
    "resample",
    "scaled_ttt",
    "simulation",
    "tracking_interval",
    "vuong_test",
    "widgets",
]

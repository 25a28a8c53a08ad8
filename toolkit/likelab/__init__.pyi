from . import checks, datasets, plots, simulation, widgets
from ._engine.distribution import Distribution
from ._engine.fit_batch import BatchFit, fit_batch
from ._engine.posterior.moments import match_moments
from ._engine.posterior.prior import Prior
from ._engine.resampling.bootstrap import resample
from .analysis.analyse import analyse
from .analysis.assessment import Analysis
from .analysis.compare import compare
from .analysis.ranking import Comparison
from .data.batch import Batch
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
from .display import Table
from .errors import DataError, FitError
from .families import FAMILIES, Family, get_family
from .methods.anderson_darling import ad_test
from .methods.chi_square import chi_square_test
from .methods.cox import cox_statistics, cox_test
from .methods.cramer_von_mises import cvm_test
from .methods.delta_method import delta_method, sandwich_covariance
from .methods.divergence import kl_divergence, pseudo_true
from .methods.empirical import empirical
from .methods.fbst import fbst
from .methods.fbst_sharp import fbst_sharp
from .methods.kolmogorov_smirnov import ks_test
from .methods.likelihood_ratio import likelihood_ratio_test
from .methods.maximum_likelihood import fit
from .methods.missing_information import expected_information, missing_information
from .methods.newton_raphson import newton_raphson
from .methods.observed_information import observed_information
from .methods.one_sided_bound import Bound, one_sided_bound
from .methods.own_likelihood import fit_likelihood, loglik_terms
from .methods.time_on_test import pexe, scaled_ttt
from .methods.tracking import tracking_interval
from .methods.vuong import vuong_test
from .methods.wald_and_score import score_test, wald_test
from .practice.catalogue import practice
from .practice.overview import course_progress
from .results.chi_square import ChiSquareTest
from .results.cox import CoxTest
from .results.distance import DistanceTest
from .results.empirical import Empirical, PiecewiseExponential
from .results.evalues import evalue_threshold, evalue_to_pvalue
from .results.evidence import Evidence, SharpEvidence
from .results.fit import Fit
from .results.information import InformationSplit
from .results.likelihood_fit import LikelihoodFit
from .results.likelihood_ratio import LikelihoodRatioTest
from .results.newton import NewtonResult, Trace
from .results.parameters import Estimate, ParameterTest
from .results.vuong import TrackingInterval, VuongTest

__all__ = [
    "FAMILIES",
    "Analysis",
    "Batch",
    "BatchFit",
    "Bound",
    "ChiSquareTest",
    "Comparison",
    "CoxTest",
    "DataError",
    "DistanceTest",
    "Distribution",
    "Empirical",
    "Estimate",
    "Evidence",
    "Family",
    "Fit",
    "FitError",
    "GeneralizedHybridI",
    "GeneralizedHybridII",
    "HybridI",
    "HybridII",
    "InformationSplit",
    "LikelihoodFit",
    "LikelihoodRatioTest",
    "NewtonResult",
    "ParameterTest",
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
    "course_progress",
    "cox_statistics",
    "cox_test",
    "cvm_test",
    "datasets",
    "delta_method",
    "empirical",
    "evalue_threshold",
    "evalue_to_pvalue",
    "expected_information",
    "fbst",
    "fbst_sharp",
    "fit",
    "fit_batch",
    "fit_likelihood",
    "get_family",
    "kl_divergence",
    "ks_test",
    "likelihood_ratio_test",
    "loglik_terms",
    "match_moments",
    "missing_information",
    "newton_raphson",
    "observed_information",
    "one_sided_bound",
    "pexe",
    "plots",
    "practice",
    "pseudo_true",
    "read_sample",
    "resample",
    "sandwich_covariance",
    "scaled_ttt",
    "score_test",
    "simulation",
    "tracking_interval",
    "vuong_test",
    "wald_test",
    "widgets",
]

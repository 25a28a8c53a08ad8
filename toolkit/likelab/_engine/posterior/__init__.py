"""Priors, samplers and modes for the Full Bayesian Significance Test."""

"""The confidence intervals behind `Fit.interval`, `quantile_interval` and `survival_interval`."""

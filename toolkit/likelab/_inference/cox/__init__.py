"""The moments and the null distribution of Cox's statistic."""

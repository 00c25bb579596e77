"""Growth-at-Risk with Bayesian quantile regression."""

"""How it works, in plain words."""

import streamlit as st

from pages.components.display import answer
from pages.components.frame import View, run_page

_HOW = """
##### How a forecast is made

1. **Many regressions, not one.** A quantile regression asks what level of growth will be undershot with a
   given chance. By default there are 19, from 5% to 95%. Each links today's series to growth some
   quarters later.
2. **A prior picks the predictors.** There can be more series than quarters. The *horseshoe* prior pulls
   most coefficients to zero and lets a few stay large. Three lasso-type priors shrink more evenly.
3. **Simulation draws many plausible fits.** Pooling their forecasts gives one distribution, which
   includes the doubt about the coefficients. Every number on a page is read from it.
4. **Growth-at-Risk is its 5% quantile.** Expected shortfall is the average outcome below that.
5. **A backtest repeats this at every past quarter**, the *origin*, with only the data up to then.

**Combined** averages the horseshoe with simple benchmarks, then widens or narrows each tail by how its
earlier forecasts fared. On US data its breach rate is near 5%, but it does not beat the best single model
in the tail.

Growth from a level is 400 times the change in its log. Official releases compound instead, which differs
only in extreme quarters: US growth in 2020Q2 is about −33% here and −28% there.
"""
_LIMITS = """
##### What it cannot do

- **The backtest flatters.** It uses today's revised data, and whole quarters that a forecaster at the
  time had only in part.
- **It does not foresee shocks from outside the economy.** By default 2020 does not train the model, a
  choice made with hindsight.
- **Tails rest on few events.** Forty years hold about eight breaches of a 5% quantile, so the tests are
  weak.
- **Simple models can win.** On US data the horseshoe leads in the tail one quarter ahead, but four
  quarters ahead a regression on growth and financial conditions does better. For the four-quarter average
  the horseshoe is overconfident. The Calibration page shows this for your data.
- **Drivers and scenarios are associations**, not causes or policy effects.
- **The newest quarter has gaps.** A series that is not out yet counts as its average.
"""
_SOURCES = (
    "Method: Kohns and Szendrei (2020), Horseshoe Prior Bayesian Quantile Regression, arXiv:2006.07655. "
    "Data: FRED-QD and FRED-MD (McCracken and Ng, St. Louis Fed), the SPF (Philadelphia Fed), "
    "the NFCI (Chicago Fed) and the NBER's recession dates."
)


def draw(view: View) -> None:
    answer("Growth-at-Risk is the growth that only 1 outcome in 20 should fall below.")
    for column, text in zip(st.columns(2, gap="large"), (_HOW, _LIMITS), strict=True):
        column.markdown(text)
    st.caption(_SOURCES)


run_page("Method", draw)

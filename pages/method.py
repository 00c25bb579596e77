"""How it works, in plain words."""

import streamlit as st

from pages.components.display import answer
from pages.components.frame import View, run_page

_HOW = """
##### How a forecast is made

1. **The paper's model is many regressions.** A quantile regression asks what level of growth will be
   undershot with a given chance. By default there are 19, from 5% to 95%. There can be more series than
   quarters, so the *horseshoe* prior pulls most coefficients to zero. Three lasso-type priors shrink more
   evenly.
2. **Two more models fit the whole range at once,** with a drifting trend, changing volatility and fat tails.
   In *Joint* a few series can matter much; in *Factor* many matter a little.
3. **The blend is the plain average of those three,** and the dashboard opens on it. It is this project's
   addition, not the paper's. Simulation carries the doubt about each fit into the forecast.
4. **Monthly news counts.** What is published of the running quarter joins the predictors. Every past
   quarter is shown to the model with the same months hidden.
5. **The at-risk figure is a tail of the forecast**: the 5% quantile for growth, the 95% for inflation and
   unemployment. Expected shortfall is the average outcome beyond it.
6. **Paths join the quarters.** Growth over a year, the chance of two falls in a row and the unemployment
   rate are read from paths through the forecasts for each quarter, linked so that bad quarters come together.
   The Outlook leads with the year, because the model has more skill for it than for any one far quarter.
   A *house view* moves the paths to your own forecast, and a *stress path* is judged by how many fall as far.

**Combined** is not the blend. It averages the horseshoe with simple benchmarks, then widens or narrows each
tail by how its earlier forecasts fared.

Growth from a level is 400 times the change in its log. Official releases compound instead, which differs
only in extreme quarters: US growth in 2020Q2 is about −33% here and −28% there.
"""
_LIMITS = """
##### How it is tested

- **A backtest** repeats the forecast from every past quarter, the *origin*, with only the data up to
  then. Those data are as revised today, which flatters.
- **Real time** removes that hindsight for the US. Each forecast uses the data as then published, and is
  scored against an early release of GDP. *As of* shows any one month in that way.

##### What it cannot do

- **It does not foresee shocks from outside the economy.** By default 2020 does not train the model, a
  choice made with hindsight.
- **Tails rest on few events.** Forty years hold about eight breaches of a 5% quantile, so the tests are
  weak.
- **Deep falls came more often than expected** outside the US, so no stress path gets a chance finer than
  1 in 50.
- **Simple models can win.** For a far quarter, or on a short sample, a benchmark or Combined may do better.
  The blend's form was chosen on US and other published series, which flatters its record there. The
  Calibration page gives the verdict for your data.
- **Drivers and scenarios are associations**, not causes or policy effects.
- **The newest quarter has gaps.** A series that is not out yet is carried on from its last value, fading
  towards its average.
"""
_SOURCES = (
    "Method: Kohns and Szendrei (2020), Horseshoe Prior Bayesian Quantile Regression, arXiv:2006.07655. "
    "Data: FRED-QD and FRED-MD (McCracken and Ng, St. Louis Fed), the SPF and real-time GDP (Philadelphia "
    "Fed), the NFCI (Chicago Fed), EA-MD-QD (Barigozzi, Lissona and Tonni), the World Bank's Global Economic "
    "Monitor, the BIS, and the recession dates of the NBER and CEPR-EABCN."
)


def draw(view: View) -> None:
    answer("Growth-at-Risk is the growth that only 1 outcome in 20 should fall below.")
    for column, text in zip(st.columns(2, gap="large"), (_HOW, _LIMITS), strict=True):
        column.markdown(text)
    st.caption(_SOURCES)


run_page("Method", draw)

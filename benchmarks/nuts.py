"""The same horseshoe regression in NumPyro, for the sampler benchmark. Needs the `nuts` extra."""

import time

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro import distributions
from numpyro.infer import MCMC, NUTS

from hsbqr_core.information.design import Design
from hsbqr_core.sampling.priors.base import SIGMA_PRIOR


def run_nuts(design: Design, level: float) -> tuple[np.ndarray, float]:
    """Non-centred, with σ integrated out. Warm-up and compilation are not timed, which favours NUTS."""
    y, x, new = design.y, design.x, design.x_at(design.origin)

    def model() -> None:
        intercept = numpyro.sample(
            "intercept", distributions.ImproperUniform(distributions.constraints.real, (), ())
        )
        scale = numpyro.sample("scale", distributions.HalfCauchy())
        with numpyro.plate("predictors", len(new)):
            local = numpyro.sample("local", distributions.HalfCauchy())
            slopes = scale * local * numpyro.sample("standard", distributions.Normal())
        residual = y - intercept - jnp.dot(x, slopes)
        loss = jnp.sum(residual * (level - (residual < 0)))
        numpyro.factor("likelihood", -(SIGMA_PRIOR[0] + len(y)) * jnp.log(SIGMA_PRIOR[1] + loss))
        numpyro.deterministic("forecast", intercept + jnp.dot(new, slopes))

    chain = MCMC(NUTS(model), num_warmup=500, num_samples=1500, progress_bar=False)
    chain.warmup(jax.random.PRNGKey(0))
    chain.run(jax.random.PRNGKey(1))
    chain.get_samples()["forecast"].block_until_ready()
    start = time.perf_counter()
    chain.run(jax.random.PRNGKey(2))
    draws = np.asarray(chain.get_samples()["forecast"], dtype=float)
    return draws[None], time.perf_counter() - start

"""The peers of the estimate benchmark: KIND FILE ROWS. A regression prints its seconds, its estimates and their errors."""

import sys
import time
from collections.abc import Callable

import numpy as np
import statsmodels.api as sm
from numpy.typing import NDArray
from scipy.optimize import curve_fit
from statsmodels.base.model import GenericLikelihoodModel

Array = NDArray[np.float64]


class Weibull(GenericLikelihoodModel):
    """Censored lifetimes, whose scale is log-linear. The last parameter is the shape. It is given its gradient."""

    def parts(self, p: Array) -> tuple[Array, Array, Array]:
        return self.endog[:, 0], self.endog[:, 1], np.log(self.endog[:, 0]) - self.exog @ p[:-1]

    def loglikeobs(self, p: Array) -> Array:
        life, seen, u = self.parts(p)
        return seen * (np.log(p[-1] / life) + p[-1] * u) - np.exp(p[-1] * u)

    def score(self, p: Array) -> Array:
        _, seen, u = self.parts(p)
        excess = seen - np.exp(p[-1] * u)
        return np.append(-p[-1] * (excess @ self.exog), seen.sum() / p[-1] + excess @ u)

    def hessian(self, p: Array) -> Array:
        return np.array([(self.score(p + h) - self.score(p - h)) / 2e-5 for h in 1e-5 * np.eye(len(p))])


def regression(kind: str, data: Array) -> list[float]:
    x, y = sm.add_constant(data[:-2].T), data[-2]
    start = np.append(np.zeros(x.shape[1]), 1.0)
    fit: Callable[[], object] = {
        "logit": lambda: sm.Logit(y, x).fit(disp=False),
        "probit": lambda: sm.Probit(y, x).fit(disp=False),
        "poisson": lambda: sm.Poisson(y, x).fit(disp=False),
        "weibull": lambda: Weibull(data[-2:].T, x, extra_params_names=["shape"]).fit(start, method="bfgs", gtol=1e-8, disp=False),
    }[kind]
    times = []
    for _ in range(5):
        begin = time.perf_counter()
        result = fit()
        numbers = [*result.params, *result.bse]
        times.append(time.perf_counter() - begin)
    return [min(times), *numbers]


def small(sets: Array) -> list[float]:
    t, begin = np.arange(sets.shape[1]) / 4, time.perf_counter()
    rates = [curve_fit(lambda t, a, k, c: a * np.exp(-k * t) + c, t, y, [1.0, 1.0, 0.0])[0][1] for y in sets]
    return [time.perf_counter() - begin, float(np.mean(rates))]


table = np.fromfile(sys.argv[2]).reshape(int(sys.argv[3]), -1)
print(*(small(table) if sys.argv[1] == "small" else regression(sys.argv[1], table)), sep="\n")

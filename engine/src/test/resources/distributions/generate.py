"""Writes the reference values of the distribution suite with SciPy, which shares no code with the engine.

Run it in this folder. A line is: parameters | mean | variance | x:log density:cdf ... | level:quantile ...
"""
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate, stats


def beta_negative_binomial(r: float, a: float, b: float) -> Any:
    """By integrating the negative binomial over its beta prior."""

    def mean_of(f: Callable[[float], Any]) -> float:
        return float(integrate.quad(lambda p: f(p) * stats.beta.pdf(p, a, b), 0, 1, epsabs=0, epsrel=1e-12)[0])

    ks = np.arange(1500)
    law = stats.rv_discrete(values=(ks, [mean_of(lambda p: stats.nbinom.pmf(k, r, p)) for k in ks]))
    return law.freeze()


def categorical(*probabilities: float) -> Any:
    return stats.rv_discrete(values=(range(len(probabilities)), probabilities)).freeze()


# SciPy's distributions have no types.
FAMILIES: dict[str, tuple[Callable[..., Any], list[tuple[float, ...]]]] = {
    "gaussian": (lambda m, v: stats.norm(m, v**0.5), [(0, 1), (-3, 0.25), (1e6, 1e4)]),
    "bernoulli": (stats.bernoulli, [(0.3,), (0.999,)]),
    "categorical": (categorical, [(0.2, 0.8), (0.15, 0, 0.6, 0.25)]),
    "binomial": (stats.binom, [(7, 0.3), (1000, 0.42), (5, 0.97)]),
    "beta": (stats.beta, [(2, 5), (0.5, 0.7), (100, 1000)]),
    "beta_binomial": (stats.betabinom, [(10, 2, 3), (60, 0.6, 0.4)]),
    "negative_binomial": (stats.nbinom, [(3, 0.4), (0.7, 0.05), (200, 0.9)]),
    "beta_negative_binomial": (beta_negative_binomial, [(3, 12, 4), (0.5, 15, 30)]),
    "gamma": (lambda a, b: stats.gamma(a, scale=1 / b), [(2, 0.5), (0.2, 3), (500, 10)]),
    "inverse_gamma": (lambda a, b: stats.invgamma(a, scale=b), [(6, 2), (1.5, 1), (0.8, 4)]),
    "exponential": (lambda r: stats.expon(scale=1 / r), [(1,), (0.004,)]),
    "lomax": (lambda a, b: stats.lomax(a, scale=b), [(7, 2), (1.5, 0.3), (0.9, 1)]),
    "poisson": (stats.poisson, [(0.1,), (4.5,), (900,)]),
    "gamma_poisson": (lambda a, t: stats.nbinom(a, 1 / (1 + t)), [(2, 2), (300, 0.01)]),
    "uniform_int": (lambda a, b: stats.randint(a, b + 1), [(-2, 4), (0, 776)]),
    "uniform_float": (lambda a, b: stats.uniform(a, b - a), [(-1, 3), (100, 100.5)]),
    "lognormal": (lambda m, s: stats.lognorm(s, scale=np.exp(m)), [(0, 0.5), (-2, 1.2)]),
    "student_t": (lambda m, s, n: stats.t(n, m, s**0.5), [(1, 4, 8), (0, 1, 2), (-5, 0.1, 0.8), (0, 1, 300)]),
}
LEVELS = [0.00001, 0.011, 0.26, 0.51, 0.93, 0.9995]

for name, (make, cases) in FAMILIES.items():
    with open(f"{name}.txt", "w") as out:
        for parameters in cases:
            law = make(*parameters)
            discrete = isinstance(law.dist, stats.rv_discrete)
            quantiles = [float(law.ppf(level)) for level in LEVELS]
            xs = sorted(set(quantiles + ([] if name == "bernoulli" else [-1.0, -3.0])))
            score = law.logpmf if discrete else law.logpdf
            mean = float(law.mean()) if not (name == "student_t" and parameters[2] <= 1) else np.inf
            fields = [
                " ".join(map(repr, parameters)),
                *(repr(m) if np.isfinite(m) else "none" for m in (mean, float(law.var()))),
                " ".join(f"{x!r}:{float(score(x))!r}:{float(law.cdf(x))!r}" for x in xs).replace("-inf", "-Infinity"),
                " ".join(f"{level!r}:{q!r}" for level, q in zip(LEVELS, quantiles)),
            ]
            print(" | ".join(fields), file=out)

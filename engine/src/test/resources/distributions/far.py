"""Writes far.txt: distribution functions at extreme parameters, from 60-digit arithmetic, closed forms and plain sums.

Run it in this folder. A line is: family | parameters | some values x | the probability of at most each x
"""
from collections.abc import Callable, Iterator
from typing import Any

import mpmath as mp
import numpy as np

mp.mp.dps = 60
SCORES = [-5, -2, -0.3, 0.7, 2, 5]


def integral(log_density: Callable[[Any], Any], mode: Any, spread: Any, end: Any) -> Any:
    """Of a density with one peak, up to the end."""
    knots = [mode + spread * k for k in (-200, -60, -20, -8, -4, -2, 0, 2, 4, 8, 20)]
    return mp.quad(lambda t: mp.exp(log_density(t)), [knot for knot in knots if knot < end] + [end])


def beta(x: Any, a: Any, b: Any) -> Any:
    scale = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)
    spread = mp.sqrt(mp.psi(1, a) + mp.psi(1, b))
    return integral(lambda t: a * t - (a + b) * mp.log1p(mp.exp(t)) - scale, mp.log(a / b), spread, mp.log(x / (1 - x)))


def gamma(x: Any, a: Any) -> Any:
    return integral(lambda t: a * t - mp.exp(t) - mp.loggamma(a), mp.log(a), mp.sqrt(mp.psi(1, a)), mp.log(x))


def student(x: Any, m: Any, s: Any, n: Any) -> Any:
    z = n / (n + (x - m) ** 2 / s)
    tail = (mp.betainc(n / 2, 0.5, 0, z, regularized=True) if n < 10 else beta(z, n / 2, mp.mpf(0.5))) / 2
    return tail if x < m else 1 - tail


def summed(k: Any, first: Any, ratio: Callable[[Any], Any]) -> float:
    """The masses of 0 to k, from the log of the first and the ratio of each to the one before."""
    logs = np.cumsum(np.log(ratio(np.arange(int(k), dtype=np.longdouble)))) + np.longdouble(str(first))
    return float(np.exp(logs).sum() + float(mp.exp(first)))


def beta_binomial(k: Any, n: Any, a: Any, b: Any) -> Any:
    if b == 1:
        return mp.rf(k + 1, a) / mp.rf(n + 1, a)
    trials, p, q = float(n), float(a), float(b)
    first = mp.log(mp.beta(a, n + b) / mp.beta(a, b))
    part, whole = (summed(end, first, lambda j: (trials - j) * (j + p) / ((j + 1) * (trials - j - 1 + q)))
                   for end in (k, n))
    return part / whole


def beta_negative_binomial(k: Any, r: Any, a: Any, b: Any) -> Any:
    if r == 1:
        return 1 - mp.beta(a, b + k + 1) / mp.beta(a, b)
    wins, p, q = float(r), float(a), float(b)
    first = mp.log(mp.beta(a + r, b) / mp.beta(a, b))
    return summed(k, first, lambda j: (wins + j) * (q + j) / ((j + 1) * (p + wins + q + j)))


CDFS: dict[str, Callable[..., Any]] = {
    "student_t": student,
    "beta": beta,
    "gamma": lambda x, a, rate: gamma(x * rate, a),
    "inverse_gamma": lambda x, a, scale: 1 - gamma(scale / x, a),
    "poisson": lambda k, rate: 1 - gamma(rate, k + 1),
    "binomial": lambda k, n, p: beta(1 - p, n - k, k + 1),
    "negative_binomial": lambda k, r, p: beta(p, r, k + 1),
    "gamma_poisson": lambda k, a, scale: beta(1 / (1 + scale), a, k + 1),
    "beta_binomial": beta_binomial,
    "beta_negative_binomial": beta_negative_binomial,
}


def around(mean: float, variance: float) -> list[float]:
    return [x for x in (mean + z * variance**0.5 for z in SCORES) if x > 0]


def cases() -> Iterator[tuple[str, tuple[float, ...], list[float]]]:
    for n in (1e4, 1e9, 1e13, 1e16, 1e30):
        yield "student_t", (3, 4, n), [3 + 2 * z for z in SCORES]
    yield "student_t", (0, 1, 0.02), [-1e250, -1e30, 1e5, 1e120]
    for a, b in ((3, 1e12), (5e7, 9e7), (2e8, 7e8), (1e14, 3e14), (4e7, 1e15), (2, 1e30)):
        yield "beta", (a, b), around(a / (a + b), a * b / (a + b) ** 3)
    for a in (9e7, 2e8, 1e15):
        yield "gamma", (a, 4), around(a / 4, a / 16)
        yield "inverse_gamma", (a, 4), around(4 / a, 16 / a**3)
        yield "poisson", (a,), around(a, a)
    for n, p in ((1e15, 2e-14), (1e15, 0.3), (3e8, 0.1), (1e12, 1 - 1e-10)):
        yield "binomial", (n, p), around(n * p, n * p * (1 - p))
    for r, p in ((2, 1e-14), (1e13, 0.5), (0.5, 1e-20)):
        yield "negative_binomial", (r, p), around(r * (1 - p) / p, r * (1 - p) / p**2)
    for a, scale in ((1e16, 3e-15), (1e10, 1e-3), (4, 1e13)):
        yield "gamma_poisson", (a, scale), around(a * scale, a * scale * (1 + scale))
    for a, b in ((2, 2), (0.01, 0.02), (0.3, 7)):
        yield "beta_binomial", (5e6, a, b), [150, 201, 1e4, 1e6, 3.5e6]
    yield "beta_binomial", (5e6, 1e6, 3e6), around(1.25e6, 2.1e6)
    yield "beta_binomial", (1000, 1e12, 1e12), around(500, 250)
    yield "beta_binomial", (1e15, 0.2, 1), [300, 1e9, 5e14, 9.99e14]
    yield "beta_negative_binomial", (1, 0.1, 5), [10, 1e4, 1e12, 1e30]
    yield "beta_negative_binomial", (1, 3, 1e9), [1e3, 1e8, 1e11]
    yield "beta_negative_binomial", (2e5, 6, 20), [2e5, 8e5, 4e6]
    yield "beta_negative_binomial", (0.001, 0.002, 3), [100, 300, 1e6]


with open("far.txt", "w") as out:
    for family, parameters, values in cases():
        counts = "binomial" in family or "poisson" in family
        xs = [float(int(x)) if counts else float(x) for x in values]
        levels = [float(CDFS[family](mp.mpf(x), *map(mp.mpf, parameters))) for x in xs]
        print(family, *(" ".join(map(repr, column)) for column in (parameters, xs, levels)), sep=" | ", file=out)

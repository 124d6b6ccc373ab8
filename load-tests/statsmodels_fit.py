"""Fits a structural model with statsmodels, as the baseline of `load-tests/run speed fit`.

Usage: statsmodels_fit.py MODEL READINGS.csv [wall|cpu]

Without a clock it fits once. With one it fits once for each line of its input. Each fit prints the nanoseconds that it
took, and its log likelihood.
"""

import sys
import time
import warnings
from typing import Any

import numpy as np
from statsmodels.tsa.statespace.structural import UnobservedComponents

START_VARIANCE = 1e7
MODELS: dict[str, dict[str, Any]] = {
    "nile": {"level": "local level"},
    "season": {"level": "local level", "seasonal": 6},
    "harmonics": {"level": "local linear trend", "freq_seasonal": [{"period": 12, "harmonics": 2}]},
}


def fit(name: str, readings: Any) -> float:
    model = UnobservedComponents(readings, loglikelihood_burn=0, **MODELS[name])
    # The prior of Hoist's model, so that both maximise the same function.
    model.initialize_known(np.zeros(model.k_states), START_VARIANCE * np.eye(model.k_states))
    return float(model.fit(disp=False).llf)


def main(name: str, path: str, clock: str = "") -> None:
    warnings.simplefilter("ignore")
    readings = np.loadtxt(path, skiprows=1)
    now = time.process_time_ns if clock == "cpu" else time.perf_counter_ns
    for _ in sys.stdin if clock else [""]:
        start = now()
        log_likelihood = fit(name, readings)
        print(now() - start, log_likelihood, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Writes references.json: what statsmodels finds on the bundled sample ticks. Run it with Debian's Python."""

import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_hess3
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.statespace.structural import UnobservedComponents

HERE = Path(__file__).resolve().parent
MODELS = HERE.parents[4] / "models"


def readings(name: str) -> Any:
    return np.loadtxt(MODELS / f"{name}.csv", delimiter=",", skiprows=1, ndmin=2)[:, -1]


def maximum(model: Any, names: list[str]) -> dict[str, Any]:
    """statsmodels stops early, so a simplex goes on from its answer."""
    start = model.untransform_params(model.fit(disp=False).params)
    found = minimize(lambda x: -model.loglike(x, transformed=False), start, method="Nelder-Mead",
                     options={"xatol": 1e-9, "fatol": 1e-12, "maxfev": 20000, "maxiter": 20000})
    params = model.transform_params(found.x)
    information = -approx_hess3(np.ones(len(params)), lambda x: model.loglike(x * params), epsilon=1e-3)
    errors = np.sqrt(np.diag(np.linalg.inv(information))) * np.abs(params)
    return {
        "log_likelihood": -found.fun,
        "params": dict(zip(names, params)),
        "standard_errors": dict(zip(names, errors)),
    }


def main() -> None:
    warnings.simplefilter("ignore")
    seasonal = UnobservedComponents(readings("trend-season"), "local linear trend", seasonal=4, loglikelihood_burn=0)
    seasonal.initialize_known(np.zeros(5), 1e4 * np.eye(5))
    nile = readings("nile")
    changes = np.diff(readings("kalman-1d"))
    references = {
        "trend-season": maximum(seasonal, ["noise", "level_drift", "slope_drift", "season_drift"]),
        "nile": maximum(SARIMAX(nile, np.ones(len(nile)), order=(1, 0, 1)), ["mu", "phi", "theta", "q"]),
        "kalman-1d": maximum(SARIMAX(changes, np.ones(len(changes)), order=(1, 0, 1)), ["mu", "phi", "theta", "q"]),
    }
    (HERE / "references.json").write_text(json.dumps(references, indent=1) + "\n")


if __name__ == "__main__":
    main()

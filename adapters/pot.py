"""An adapter for POT, the Python Optimal Transport library, and a template for your own.

    debiased-sinkhorn conform -- python3 pot.py
    debiased-sinkhorn conform -- python3 pot.py method=sinkhorn_log stopThr=1e-12

Each NAME=VALUE goes to POT's solvers as a keyword; with none, POT runs at its defaults.
For another library, rewrite `plan_of` and `barycenter_of`. The rest is the request format.
"""
import itertools
import json
import sys

import numpy as np
import ot
from scipy.special import kl_div


class Unsupported(Exception):
    """The library has nothing for this request, so the vector is skipped."""


def setting(argument):
    name, text = argument.split("=")
    try:
        return name, json.loads(text)
    except ValueError:
        return name, text


SETTINGS = dict(map(setting, sys.argv[1:]))
# Only POT's solvers for images have this floor.
MATRIX_SETTINGS = {name: value for name, value in SETTINGS.items() if name != "stabThr"}


def plan_of(alpha, beta, cost, epsilon):
    return ot.sinkhorn(alpha, beta, cost, epsilon, **MATRIX_SETTINGS)


def is_unit_square(axes):
    """POT's solvers for images take no coordinates: both axes span [0, 1]."""
    return len(axes) == 2 and all(np.allclose(axis, np.linspace(0, 1, len(axis)), 0, 1e-15) for axis in axes)


def barycenter_of(method, measures, weights, support, epsilon):
    if method not in ("ibp", "debiased"):
        raise Unsupported(f"POT has no {method} barycenter")
    if is_unit_square(support.get("axes", [])):
        images = measures.reshape(-1, *map(len, support["axes"]))
        solve = ot.bregman.convolutional_barycenter2d if method == "ibp" else ot.bregman.convolutional_barycenter2d_debiased
        return solve(images, epsilon, weights, **SETTINGS).ravel()
    cost = cost_of(support)
    if cost.shape[0] != cost.shape[1]:
        raise Unsupported("POT's barycenters need a square cost")
    solve = ot.bregman.barycenter if method == "ibp" else ot.bregman.barycenter_debiased
    return solve(measures.T, cost, epsilon, weights, **MATRIX_SETTINGS)


def cost_of(support):
    if "cost" in support:
        return np.array(support["cost"], float)
    points = np.array(support.get("points") or list(itertools.product(*support["axes"])), float)
    return ((points[:, None] - points[None]) ** 2).sum(axis=-1)


def reference_of(name, masses, support):
    """One side's factor in the measure that the plan's entropy is taken against."""
    if name == "product":
        return masses
    if name == "uniform":
        return np.full(len(masses), 1 / len(masses))
    widths = [np.gradient(np.array(axis, float)) if len(axis) > 1 else [1.0] for axis in support["axes"]]
    return np.prod(list(itertools.product(*widths)), axis=1)


def transport(alpha, beta, support, epsilon, reference="product"):
    """From the plan, because POT's own `sinkhorn2` gives the transport cost alone."""
    cost = cost_of(support)
    plan = plan_of(alpha, beta, cost, epsilon)
    against = np.outer(reference_of(reference, alpha, support), reference_of(reference, beta, support))
    used = plan != 0
    transport_cost = (cost * plan).sum()
    entropy = (plan[used] * np.log(plan[used] / against[used])).sum()
    return {"value": transport_cost + epsilon * entropy, "transportCost": transport_cost}


def unbalanced(alpha, beta, support, epsilon, rho):
    """POT takes the entropy against the counting measure, so the product of the masses goes into its cost."""
    rows, columns = alpha > 0, beta > 0
    alpha, beta, cost = alpha[rows], beta[columns], cost_of(support)[np.ix_(rows, columns)]
    against = np.outer(alpha, beta)
    limits = {name: SETTINGS[name] for name in ("numItermax", "stopThr") if name in SETTINGS}
    plan = ot.unbalanced.sinkhorn_unbalanced(alpha, beta, cost - epsilon * np.log(against), epsilon, rho, **limits)
    strays = kl_div(plan.sum(axis=1), alpha).sum() + kl_div(plan.sum(axis=0), beta).sum()
    transport_cost = (cost * plan).sum()
    return {"value": transport_cost + epsilon * kl_div(plan, against).sum() + rho * strays, "transportCost": transport_cost}


def answer(request):
    task, support, epsilon = request["task"], request["support"], request.get("epsilon")
    measures = [np.array(masses, float) for masses in request["measures"]]
    rho = request.get("rho")
    if support.get("periods") or (rho and task == "barycenter"):
        raise Unsupported("POT has no wrapped kernel, and no debiased barycenter of unequal masses")

    def between(alpha, beta):
        if rho:
            return unbalanced(alpha, beta, support, epsilon, rho)
        return transport(alpha, beta, support, epsilon, request.get("reference") or "product")

    if task == "ot":
        alpha, beta = measures
        return between(alpha, beta)
    if task == "divergence":
        alpha, beta = measures
        across, first, second = (between(*pair)["value"] for pair in [(alpha, beta), (alpha, alpha), (beta, beta)])
        of_masses = epsilon / 2 * (alpha.sum() - beta.sum()) ** 2 if rho else 0
        return {"value": across - (first + second) / 2 + of_masses}
    if task == "barycenter":
        weights = np.array(request["weights"], float) if request.get("weights") else None
        method = request.get("method") or "debiased"
        return {"barycenter": barycenter_of(method, np.array(measures), weights, support, epsilon).tolist()}
    raise Unsupported(f"this adapter has no task {task}")


def reply_to(line):
    try:
        return answer(json.loads(line))
    except Unsupported as reason:
        return {"error": {"kind": "Unsupported", "message": str(reason)}}
    except (AssertionError, LookupError, TypeError, ValueError) as reason:
        # The adapter checks nothing itself: this is how POT and NumPy refuse.
        return {"error": {"kind": "InvalidInput", "message": repr(reason)}}


if __name__ == "__main__":
    for line in sys.stdin:
        if line.strip():
            print(json.dumps(reply_to(line)), flush=True)

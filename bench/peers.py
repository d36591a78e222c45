"""The peers' side of the benchmarks: `peers.py TASK SETTINGS` prints one JSON object.

Arrays pass through .npy files that the settings name. Only the solving is timed.
"""
import json
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import ot

warnings.simplefilter("ignore")


def axis_by_axis(shape, span, epsilon):
    """K as a function on stacks of grids, with one BLAS product an axis."""
    step = span / (max(shape) - 1)
    kernels = [np.exp(-np.subtract.outer(*[step * np.arange(n)] * 2) ** 2 / epsilon) for n in shape]

    def apply(x):
        y = x.reshape(-1, shape[-1]) @ kernels[-1]
        for axis in range(len(shape) - 2, -1, -1):
            y = kernels[axis] @ y.reshape(-1, shape[axis], int(np.prod(shape[axis + 1 :])))
        return y.reshape(x.shape)

    return apply


def algorithm_1(inputs, apply, d_steps):
    """Yields the barycenter and the scalings after each sweep. With no steps for d it is IBP."""
    b = np.ones_like(inputs)
    d = np.ones_like(inputs[0])
    while True:
        a = inputs / apply(b)
        pushed = apply(a)
        barycenter = d * np.exp(np.log(pushed).mean(axis=0))
        b = barycenter / pushed
        for _ in range(d_steps):
            d = np.sqrt(d * barycenter / apply(d))
        yield barycenter, a, b


def load(settings):
    inputs = np.load(settings["inputs"])
    return inputs, axis_by_axis(inputs.shape[1:], settings["span"], settings["epsilon"])


def numpy_snapshots(settings):
    """Saves the barycenter at counts of sweeps 4% apart, until the time or the sweeps run out."""
    sweeps = algorithm_1(*load(settings), settings["dSteps"])
    snapshots, seconds, count, due = [], 0.0, 0, settings.get("firstSnapshot", 10)
    while True:
        start = time.perf_counter()
        barycenter = next(sweeps)[0]
        seconds += time.perf_counter() - start
        count += 1
        last = seconds >= settings.get("budget", np.inf) or count >= settings.get("sweeps", np.inf)
        if last or count >= due:
            file = f"{settings['out']}.{count}.npy"
            np.save(file, barycenter)
            snapshots.append({"sweeps": count, "seconds": seconds, "file": file})
            due = count * 1.04
        if last:
            return snapshots


def ibp_sweeps(settings):
    """The sweeps after which every plan of IBP has its marginals within the tolerance in L1."""
    inputs, apply = load(settings)
    for count, (_, a, b) in enumerate(algorithm_1(inputs, apply, 0), 1):
        if not np.abs(a * apply(b) - inputs).reshape(len(inputs), -1).sum(axis=1).max() > settings["tolerance"]:
            return count


def pot_barycenter(settings):
    inputs = np.load(settings["inputs"])
    solve = getattr(ot.bregman, settings["function"])
    start = time.perf_counter()
    barycenter = solve(inputs, settings["epsilon"], **settings["options"])
    seconds = time.perf_counter() - start
    np.save(settings["out"], barycenter)
    return {"seconds": seconds, "file": settings["out"]}


def pot_divergence(settings):
    """S_epsilon from POT's Sinkhorn at its defaults. POT's own divergence leaves the entropy out."""
    x, y = np.load(settings["inputs"])
    masses = ot.unif(len(x))

    def value(rows, columns):
        _, log = ot.sinkhorn(masses, masses, ot.dist(rows, columns), settings["epsilon"], log=True, **settings["options"])
        return settings["epsilon"] * masses @ np.log(log["u"] * log["v"] / masses**2)

    start = time.perf_counter()
    divergence = value(x, y) - (value(x, x) + value(y, y)) / 2
    return {"seconds": time.perf_counter() - start, "value": divergence}


def pot_pairs(settings):
    """S_epsilon for some pairs of square images, with the time of a pair's own term and of a self term.

    POT gets only the cells with mass: that is far quicker, and its Sinkhorn divides by zero on the others.
    """
    images, epsilon = np.load(settings["inputs"]), settings["epsilon"]
    axis = np.linspace(0, 1, images.shape[1])
    cost = ot.dist(np.array([(y, x) for y in axis for x in axis]))
    cells = [np.flatnonzero(image) for image in images]
    masses = [image.ravel()[own] for image, own in zip(images, cells)]

    def value(i, j):
        a, b = masses[i], masses[j]
        between = cost[np.ix_(cells[i], cells[j])]
        _, log = ot.sinkhorn(a, b, between, epsilon, numItermax=100_000, stopThr=settings["stopThr"], log=True)
        return epsilon * (a @ np.log(log["u"] / a) + b @ np.log(log["v"] / b))

    def timed(pairs):
        start = time.perf_counter()
        values = {pair: value(*pair) for pair in pairs}
        return values, (time.perf_counter() - start) / len(values)

    pairs = [tuple(pair) for pair in settings["pairs"]]
    own, own_seconds = timed({(k, k) for pair in pairs for k in pair})
    across, pair_seconds = timed(pairs)
    values = [across[i, j] - (own[i, i] + own[j, j]) / 2 for i, j in pairs]
    return {"values": values, "pairSeconds": pair_seconds, "selfSeconds": own_seconds}


def pot_free_support(settings):
    """POT's free support, which has no entropy, from the first cloud's points."""
    clouds = np.split(np.load(settings["inputs"])[0], [settings["first"]])
    start = time.perf_counter()
    points = ot.lp.free_support_barycenter(clouds, [ot.unif(len(cloud)) for cloud in clouds], clouds[0])
    seconds = time.perf_counter() - start
    np.save(settings["out"], points)
    return {"seconds": seconds, "file": settings["out"]}


def versions(_):
    libraries = Path("/proc/self/maps")
    blas = "OpenBLAS" if libraries.exists() and "openblas" in libraries.read_text() else "an unknown BLAS"
    return f"POT {ot.__version__}, NumPy {np.__version__} on {blas}"


TASKS = [numpy_snapshots, ibp_sweeps, pot_barycenter, pot_divergence, pot_pairs, pot_free_support, versions]
print(json.dumps({task.__name__: task for task in TASKS}[sys.argv[1]](json.loads(sys.argv[2]))))

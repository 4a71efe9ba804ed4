"""Compares Muffle with python-control: results on 500 random systems, then speed.

Needs `pip install control slycot mpmath`. A system on which Muffle is wrong goes to standard error.
"""

import collections
import json
import subprocess
import sys
import time
import tomllib
import warnings
from pathlib import Path

import control
import mpmath
import numpy as np
from scipy import linalg, optimize, signal

ROOT = Path(__file__).parent.parent
SYSTEMS = 500
TOLERANCE = 1e-6
mpmath.mp.dps = 60
warnings.simplefilter("ignore")

MUFFLE = subprocess.Popen(
    ["cargo", "run", "--quiet", "--release", "--package", "muffle", "--example", "side_by_side"],
    cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
)


def ask(request):
    print(json.dumps(request), file=MUFFLE.stdin, flush=True)
    return json.loads(MUFFLE.stdout.readline())


def random_system(generator):
    """Stable, of order 1 to 10, with roots over four decades and zeros on both sides."""

    def roots(count):
        found = []
        while len(found) < count:
            size, angle = 10 ** generator.uniform(-2, 2), generator.uniform(0.05, 1.5)
            paired = count - len(found) > 1 and generator.random() < 0.5
            found += [-size * np.exp(1j * angle), -size * np.exp(-1j * angle)] if paired else [-size]
        return np.array(found)

    poles = roots(generator.integers(1, 11))
    zeros = roots(generator.integers(0, len(poles))) * generator.choice([1, 1, -1])
    num, den = np.atleast_1d(np.poly(zeros)).real, np.poly(poles).real
    return {
        "num": list(num * 10 ** generator.uniform(-1, 2) * den[-1] / num[-1]),
        "den": list(den),
        "times": list(np.linspace(0, 5 / min(abs(poles)), 21)),
        "frequencies": list(np.logspace(-3, 3, 13)),
    }


def by_python_control(system):
    model = control.tf(system["num"], system["den"])
    _, _, _, phase_crossovers, gain_crossovers, _ = control.stability_margins(model, returnall=True)
    return {
        "poles": abs(model.poles()),
        "step": control.step_response(model, system["times"]).outputs,
        "gain": model.frequency_response(system["frequencies"]).magnitude,
        "gain crossovers": gain_crossovers[gain_crossovers > 0],
        "phase crossovers": phase_crossovers[phase_crossovers > 0],
        "Hankel values": [abs(control.hsvd(control.ss(model))).max()],
    }


def in_high_precision(system, quantity):
    num, den = (np.array([mpmath.mpf(value) for value in system[part]]) for part in ("num", "den"))
    roots = lambda polynomial: mpmath.polyroots(list(polynomial), maxsteps=2000, extraprec=1000)
    value = lambda point: mpmath.polyval(list(num), point) / mpmath.polyval(list(den), point)
    poles = roots(den)
    residues = [mpmath.polyval(list(num), pole) / mpmath.polyval(list(den), pole, derivative=True)[1] for pole in poles]
    mirror = lambda polynomial: polynomial * (-1) ** np.arange(len(polynomial))[::-1]

    def on_axis(polynomial):
        found = roots(np.trim_zeros(polynomial)) if np.count_nonzero(polynomial) > 1 else []
        return [root.imag for root in map(mpmath.mpc, found) if root.imag > 0 and abs(root.real) < 1e-30 * abs(root)]

    if quantity == "poles":
        return [abs(pole) for pole in poles]
    if quantity == "step":
        return [sum(r / p * mpmath.expm1(p * t) for r, p in zip(residues, poles)).real for t in system["times"]]
    if quantity == "gain":
        return [abs(value(1j * frequency)) for frequency in system["frequencies"]]
    if quantity == "gain crossovers":
        return on_axis(np.polysub(np.convolve(num, mirror(num)), np.convolve(den, mirror(den))))
    if quantity == "phase crossovers":
        odd = np.convolve(num, mirror(den))
        return [frequency for frequency in on_axis(odd - mirror(odd)) if value(1j * frequency).real < 0]
    cross_gramian = mpmath.matrix([[-r / (p + q) for q in poles] for r, p in zip(residues, poles)])
    return [max(abs(found) for found in mpmath.eig(cross_gramian)[0])]


def agree(quantity, first, second):
    arrange = np.asarray if quantity in ("step", "gain") else np.sort
    first, second = (arrange(np.array([float(value) for value in values])) for values in (first, second))
    scale = abs(second).max() if quantity == "step" else abs(second)
    return first.shape == second.shape and bool(np.all(abs(first - second) <= TOLERANCE * scale))


def compare():
    generator, counts = np.random.default_rng(1), collections.defaultdict(collections.Counter)
    for _ in range(SYSTEMS):
        system = random_system(generator)
        ours = ask(system)
        for quantity, theirs in by_python_control(system).items():
            if "error" not in ours and agree(quantity, ours[quantity], theirs):
                counts[quantity]["agree"] += 1
                continue
            truth = in_high_precision(system, quantity)
            counts[quantity]["python-control wrong"] += not agree(quantity, theirs, truth)
            if "error" in ours or not agree(quantity, ours[quantity], truth):
                counts[quantity]["Muffle wrong"] += 1
                print(quantity, json.dumps(system), file=sys.stderr)
    for quantity, count in counts.items():
        print(f"{quantity}: {dict(count)}")


def tasks():
    stored = tomllib.loads((ROOT / "data/furnace/table-2-4.toml").read_text())["channel"]
    parts = {(c["output"], c["input"]): (c["gain"] * np.array(c["num"]), np.array(c["den"], float)) for c in stored}
    w = {place: control.tf(*part) for place, part in parts.items()}
    (num, den), gains = parts[1, 1], np.array([[0.076305, 0.0013624], [0.34403, 0.0035765]])
    pi = control.tf(gains[0], [1, 0])
    opened, closed = pi * w[1, 1], control.feedback(pi * w[1, 1])
    direct = np.convolve(np.convolve(parts[1, 1][0], parts[2, 2][0]), np.convolve(parts[1, 2][1], parts[2, 1][1]))
    cross = np.convolve(np.convolve(parts[1, 2][0], parts[2, 1][0]), np.convolve(parts[1, 1][1], parts[2, 2][1]))
    # In minutes, Slycot finds this stable model unstable; so time counts hundreds of them.
    scale = 0.01 ** np.arange(len(direct))[::-1]
    element = control.ss(*signal.tf2ss(scale * direct, scale * (direct - cross)))
    plant = control.ss(control.combine_tf([[w[row, column] / 40 for column in (1, 2)] for row in (1, 2)])).sample(0.05)

    def cost(logarithms):
        a, b, c, _ = signal.tf2ss(den, np.polyadd(np.append(den, 0), np.convolve(num, np.exp(logarithms))))
        gramian = linalg.solve_continuous_lyapunov(a, -b @ b.T)
        return (c @ gramian @ c.T + 4 * c @ a @ gramian @ a.T @ c.T).item()

    def monte_carlo():
        shares = np.random.default_rng(1).uniform(0.86, 1.14, (10_000, 7))
        return [control.stability_margins(pi * control.tf(num * share[:3], den * share[3:])) for share in shares]

    def update(now, state, _input, _parameters):
        error = min(7 * now, 775) - plant.C @ state[2:]
        wanted = 40 * (gains[:, 0] * error + gains[:, 1] * state[:2])
        power = np.clip(wanted, 0, 100)
        return np.concatenate([state[:2] + 0.05 * error * (power == wanted), plant.A @ state[2:] + plant.B @ power])

    firing = control.nlsys(update, states=2 + plant.nstates, inputs=1, dt=0.05)
    times, frequencies = np.linspace(0, 100, 10_001), np.logspace(-4, 1, 10_000)
    return {
        "step": lambda: control.step_response(closed, times),
        "tuning": lambda: optimize.minimize(cost, np.log([1.0, 1.0]), method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-12}),
        "margins": lambda: control.stability_margins(opened),
        "Monte Carlo": monte_carlo,
        "simulation": lambda: control.input_output_response(firing, np.linspace(0, 400, 8001), 0),
        "truncation": lambda: control.balred(element, 3),
        "frequency response": lambda: opened.frequency_response(frequencies),
    }


def seconds(task):
    """The shortest of as many runs as fit in half a second."""
    began, best = time.perf_counter(), np.inf
    while time.perf_counter() - began < 0.5:
        started = time.perf_counter()
        task()
        best = min(best, time.perf_counter() - started)
    return best


def main():
    compare()
    print(f"python-control {control.__version__}")
    for name, task in tasks().items():
        theirs, ours = seconds(task), ask(name)
        print(f"{name}: {1e3 * theirs:.3g} ms against Muffle's {1e3 * ours:.3g} ms, {theirs / ours:.3g} times")


main()

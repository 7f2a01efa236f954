"""The peers' side of the control benchmark: peer_control.py FOLDER SOLVER CASE [GUSTS...] prints that case's figures, one on each line.

Each stage's function is traced once, and the solver's functions are compiled to C. The variables and constraints go stage by stage, as fatrop needs.
"""
import os
import sys
import time
from collections.abc import Callable

import casadi as ca
import numpy as np
from peer_functions import GRAVITY, arm, cart, least, quadrotor

Rates = Callable[[ca.SX, ca.SX], ca.SX]
PILLARS = [(1.5, 1.3, 0.6), (3.0, 3.3, 0.7), (4.0, 3.6, 0.4)]
HOVER = GRAVITY / 4
COMPILED = {"jit": True, "compiler": "shell", "jit_options": {"flags": ["-O2", "-march=native"]}, "print_time": False}


def stepper(rates: Rates, states: int, controls: int, length: float, substeps: int) -> ca.Function:
    first, u, h = ca.SX.sym("x", states), ca.SX.sym("u", controls), length / substeps
    x = first
    for _ in range(substeps):
        a = rates(x, u)
        b = rates(x + h / 2 * a, u)
        c = rates(x + h / 2 * b, u)
        x = x + h / 6 * (a + 2 * b + 2 * c + rates(x + h * c, u))
    return ca.Function("step", [first, u], [x], {"cse": True, "der_options": {"cse": True}})


class Stages:
    """Multiple shooting. A state's limits are rows of (expression, lower, upper)."""

    def __init__(self, step: ca.Function, count: int, control_range: tuple[float, float], limits: Callable[[ca.MX], list[tuple[ca.MX, float, float]]]):
        self.x = [ca.MX.sym(f"x{k}", step.size1_in(0)) for k in range(count + 1)]
        self.u = [ca.MX.sym(f"u{k}", step.size1_in(1)) for k in range(count)]
        self.rows: list[tuple[ca.MX, object, object]] = []
        for k, x in enumerate(self.x):
            if k < count:
                self.rows.append((self.x[k + 1] - step(x, self.u[k]), 0, 0))
                self.rows += [(self.u[k], *control_range)] if np.isfinite(control_range[0]) else []
            self.rows += limits(x) if k > 0 else [(x, 0, 0)]

    def solver(self, name: str, cost: ca.MX, reference: ca.MX, options: dict[str, object]) -> tuple[ca.Function, np.ndarray, np.ndarray]:
        lower, upper = (np.concatenate([np.broadcast_to(row[side], row[0].numel()) for row in self.rows]).astype(float) for side in (1, 2))
        unknowns = ca.vertcat(*[part for pair in zip(self.x, self.u) for part in pair], self.x[-1])
        problem = {"x": unknowns, "p": reference, "f": cost, "g": ca.vertcat(*[row[0] for row in self.rows])}
        own: dict[str, object] = (
            {"structure_detection": "auto", "equality": [bool(same) for same in lower == upper], "fatrop": {"print_level": 0, **options}}
            if name == "fatrop" else {"detect_simple_bounds": True, "ipopt": {"print_level": 0, "sb": "yes", "bound_relax_factor": 0, **options}})
        return ca.nlpsol("solver", name, problem, {**COMPILED, **own}), lower, upper


def clear_of_pillars(x: ca.MX, tilt: float) -> list[tuple[ca.MX, float, float]]:
    return [(x[6:8], -tilt, tilt), (ca.vertcat(*[(x[0] - a) ** 2 + (x[1] - b) ** 2 - r * r for a, b, r in PILLARS]), 0, np.inf)]


def in_functions(solver: ca.Function) -> float:
    return sum(seconds for name, seconds in solver.stats().items() if name.startswith("t_wall_nlp"))


def trajectory(name: str, case: str) -> list[float]:
    """The seconds, those in the functions, the objective and the iterations."""
    rates, controls, count, duration, substeps, goal, control_range, rest, weight, moving = {
        "cart": (cart, 1, 100, 2, 4, [1, np.pi, 0, 0], (-20, 20), 0, 0, 4),
        "quadrotor": (quadrotor, 4, 60, 3, 1, [5, 5, 1] + [0] * 9, (0, 5), HOVER, 0.1, 9),
        "arm": (arm, 3, 40, 2, 1, [1, 1, 1, 0, 0, 0], (-np.inf, np.inf), 0, 1, 3),
    }[case]
    limits = {"cart": lambda x: [(x[0], -2, 2)], "quadrotor": lambda x: clear_of_pillars(x, 1), "arm": lambda x: []}[case]
    stages = Stages(stepper(rates, len(goal), controls, duration / count, substeps), count, control_range, limits)
    stages.rows[len(stages.rows) - len(limits(stages.x[-1])):] = [(stages.x[-1], goal, goal)]
    cost = duration / count * sum(ca.sumsqr(u - rest) + weight * ca.sumsqr(x[moving:]) if weight else ca.sumsqr(u) for x, u in zip(stages.x, stages.u))
    solver, lower, upper = stages.solver(name, cost, ca.MX(0, 1), {})
    start = np.concatenate([np.append(np.multiply(goal, k / count), [rest] * controls) for k in range(count + 1)])[:-controls]
    arguments = {"x0": ca.DM(start), "lbg": ca.DM(lower), "ubg": ca.DM(upper)}
    seconds, result = least(lambda: solver(**arguments), 7), solver(**arguments)
    return [seconds, in_functions(solver), float(result["f"]) if solver.stats()["success"] else np.nan, solver.stats()["iter_count"]]


def loop(name: str, files: list[str]) -> list[float]:
    """For each file of gusts: the median step and the worst in seconds, the median of the seconds in the functions, and the closed loop's cost."""
    step, goal = stepper(quadrotor, 12, 4, 0.05, 1), ca.MX.sym("goal", 3)
    stages = Stages(step, 20, (0, 5), lambda x: clear_of_pillars(x, 0.6))
    cost = sum(0.1 * ca.sumsqr(u - HOVER) + ca.sumsqr(x[:3] - goal) + 0.1 * ca.sumsqr(x[3:]) for x, u in zip(stages.x[1:], stages.u))
    warm = {"warm_start_init_point": "yes", "mu_init": 1e-4, "warm_start_bound_push": 1e-6, "warm_start_mult_bound_push": 1e-6}
    solver, lower, upper = stages.solver(name, cost, goal, {"tol": 1e-6, **({"mu_init": 1e-2} if name == "fatrop" else warm)})
    figures = []
    for file in files:
        x, total, times, inside = np.zeros(12), 0.0, [], []
        lower[16:28], upper[16:28] = x, x
        first = solver(x0=np.tile(np.append(x, [HOVER] * 4), 21)[:-4], p=[5, 5, 1], lbg=lower, ubg=upper)
        w, y = first["x"].full().ravel(), first["lam_g"].full().ravel()
        for k, gust in enumerate(np.fromfile(file).reshape(-1, 3)):
            target = np.array([5.0, 5, 1]) * (k // 100 % 2 == 0)
            lower[16:28], upper[16:28] = x, x
            arguments = {"x0": ca.DM(w), "lam_g0": ca.DM(y), "p": ca.DM(target), "lbg": ca.DM(lower), "ubg": ca.DM(upper)}
            begin = time.perf_counter()
            result = solver(**arguments)
            times.append(time.perf_counter() - begin)
            inside.append(in_functions(solver))
            w, y = result["x"].full().ravel(), result["lam_g"].full().ravel()
            x = step(x, np.clip(w[12:16], 0, 5)).full().ravel()
            x[3:6] += gust
            total += float(np.sum((x[:3] - target) ** 2))
            w, y = np.append(w[16:], w[-16:]), np.concatenate([y[28:44], y[16:28], y[49:-5], y[-26:]])
        figures += [float(np.median(times)), max(times), float(np.median(inside)), total]
    return figures


os.chdir(sys.argv[1])
print(*(loop(sys.argv[2], sys.argv[4:]) if sys.argv[3] == "loop" else trajectory(sys.argv[2], sys.argv[3])), sep="\n")

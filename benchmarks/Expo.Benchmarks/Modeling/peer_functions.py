"""The peers' side of versus-casadi: peer_functions.py FOLDER CASE prints that case's figures, one on each line."""
import os
import subprocess
import sys
import time
from collections.abc import Callable

import casadi as ca
import numpy as np

GRAVITY = 9.81


def least(work: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def cart(x: ca.SX, u: ca.SX) -> ca.SX:
    s, c, spin = ca.sin(x[1]), ca.cos(x[1]), x[3] ** 2
    mass = 1 + 0.3 * s * s
    return ca.vertcat(x[2:], (0.15 * s * spin + u + 0.3 * GRAVITY * c * s) / mass, -2 * (0.15 * c * s * spin + u * c + 1.3 * GRAVITY * s) / mass)


def quadrotor(x: ca.SX, u: ca.SX) -> ca.SX:
    s, c, thrust = ca.sin(x[6:9]), ca.cos(x[6:9]), ca.sum1(u)
    turn = (x[10] * s[0] + x[11] * c[0]) / c[1]
    return ca.vertcat(
        x[3:6], thrust * (c[0] * s[1] * c[2] + s[0] * s[2]), thrust * (c[0] * s[1] * s[2] - s[0] * c[2]), thrust * c[0] * c[1] - GRAVITY,
        x[9] + turn * s[1], x[10] * c[0] - x[11] * s[0], turn,
        20 * (u[1] - u[3]) - x[10] * x[11], 20 * (u[2] - u[0]) + x[9] * x[11], u[0] - u[1] + u[2] - u[3])


def arm(x: ca.SX, u: ca.SX) -> ca.SX:
    mass, force = ca.SX(3, 3), u - ca.vertcat(u[1:], 0)
    for i in range(3):
        force[i] -= (3 - i) / 3 * GRAVITY * ca.sin(x[i])
        for j in range(3):
            inertia = (3 - max(i, j)) / 9
            mass[i, j] = inertia + 0.05 if i == j else inertia * ca.cos(x[min(i, j)] - x[max(i, j)])
            force[i] -= 0 if i == j else inertia * ca.sin(x[i] - x[j]) * x[3 + j] ** 2
    return ca.vertcat(x[3:], ca.ldl_solve(force, *ca.ldl(mass)))


def plant(rates: Callable[[ca.SX, ca.SX], ca.SX], states: int, controls: int, steps: int, duration: float, substeps: int) -> list[float]:
    def traced() -> ca.Function:
        v, h = ca.SX.sym("v", states + controls), duration / steps / substeps
        x, u = v[:states], v[states:]
        for _ in range(substeps):
            a = rates(x, u)
            b = rates(x + h / 2 * a, u)
            c = rates(x + h / 2 * b, u)
            x = x + h / 6 * (a + 2 * b + 2 * c + rates(x + h * c, u))
        return ca.Function("step", [v], [x])

    # The quickest way to a solver with second derivatives: the calls are mapped, and nothing is expanded or compiled.
    def build() -> ca.Function:
        x, u = ca.MX.sym("x", states, steps + 1), ca.MX.sym("u", controls, steps)
        gaps = x[:, 1:] - traced().map(steps)(ca.vertcat(x[:, :-1], u))
        return ca.nlpsol("solver", "ipopt", {"x": ca.veccat(x, u), "f": ca.sumsqr(u), "g": ca.vec(gaps)})

    # The quickest evaluation: one step's derivatives in C, called for each step, with no assembly of the matrices.
    step, v, weights = traced(), ca.SX.sym("v", states + controls), ca.SX.sym("w", states)
    parts = [step(v), ca.jacobian(step(v), v), ca.tril(ca.hessian(ca.dot(weights, step(v)), v)[0])]
    ca.Function("parts", [v, weights], parts, {"cse": True}).generate("parts.c")
    subprocess.run(["gcc", "-O2", "-march=native", "-shared", "-fPIC", "parts.c", "-o", "parts.so"], check=True)
    mapped, point = ca.external("parts", "./parts.so").map(steps), np.arange(1, states + controls + 1) / 20
    buffer, evaluate = mapped.buffer()
    arguments, results = [np.tile(point, steps), np.ones(states * steps)], [np.zeros(mapped.nnz_out(k)) for k in range(3)]
    for k, argument in enumerate(arguments):
        buffer.set_arg(k, memoryview(argument))
    for k, result in enumerate(results):
        buffer.set_res(k, memoryview(result))
    return [least(build, 5), least(evaluate, 300), float(ca.sum1(step(point)))]


def table() -> list[float]:
    knots = np.arange(20_000) / 100
    return [least(lambda: ca.interpolant("table", "bspline", [knots], np.sin(knots)), 3)]


def logistic() -> list[float]:
    from statsmodels.discrete.discrete_model import Logit

    data = np.fromfile("rows.bin").reshape(51, -1)
    x, y = np.ascontiguousarray(data[:-1].T), data[-1]
    return [least(lambda: Logit(y, x).fit(disp=False), 3), -Logit(y, x).fit(disp=False).llf]


CASES: dict[str, Callable[[], list[float]]] = {
    "cart": lambda: plant(cart, 4, 1, 100, 2, 4),
    "quadrotor": lambda: plant(quadrotor, 12, 4, 60, 3, 1),
    "arm": lambda: plant(arm, 6, 3, 40, 2, 1),
    "table": table,
    "logistic": logistic,
}
if __name__ == "__main__":
    os.chdir(sys.argv[1])
    print(*CASES[sys.argv[2]](), sep="\n")

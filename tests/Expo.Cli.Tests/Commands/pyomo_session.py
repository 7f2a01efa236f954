"""pyomo_session.py INTERFACE EXECUTABLE: a script written for Ipopt. It prints what each of its solves gave, as JSON."""
import json
import logging
import sys

import pyomo.environ as pyo
from pyomo.common import Executable
from pyomo.contrib import appsi
from pyomo.contrib.solver.solvers.ipopt import Ipopt

interface, executable = sys.argv[1:]
complaints = []
listener = logging.Handler(logging.WARNING)
listener.emit = lambda record: complaints.append(record.getMessage())
logging.getLogger("pyomo.contrib.solver").addHandler(listener)


def model(sense=pyo.minimize):
    """Hock and Schittkowski's problem 71, with a fifth variable that ends on its upper bound."""
    m = pyo.ConcreteModel()
    x = m.x = pyo.Var(range(5), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1, 2])))
    m.cost = pyo.Objective(expr=int(sense) * (x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2] + (x[4] - 7) ** 2), sense=sense)
    m.product = pyo.Constraint(expr=x[0] * x[1] * x[2] * x[3] >= 25)
    m.sphere = pyo.Constraint(expr=sum(x[j] ** 2 for j in range(4)) == 40)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    for side in "LU":
        m.add_component(f"ipopt_z{side}_out", pyo.Suffix(direction=pyo.Suffix.IMPORT))
        m.add_component(f"ipopt_z{side}_in", pyo.Suffix(direction=pyo.Suffix.EXPORT))
    return m


def legacy(m, options):
    solver = pyo.SolverFactory("ipopt", executable=executable)
    result = solver.solve(m, options=options, load_solutions=False)
    if not pyo.check_optimal_termination(result):
        return result.solver.termination_condition, None
    m.solutions.load_from(result)
    return result.solver.termination_condition, (m.dual, [m.ipopt_zL_out[v] for v in m.x.values()] + [m.ipopt_zU_out[v] for v in m.x.values()])


def contrib(m, options):
    solver = Ipopt(executable=executable)
    assert solver.available() and solver.version() >= (3, 14)
    limit = None if "max_cpu_time" in options else 100
    result = solver.solve(m, solver_options=options, time_limit=limit, load_solutions=False, raise_exception_on_nonoptimal_result=False)
    assert len(result.extra_info.iteration_log) == result.extra_info.iteration_count + 1
    if result.solution_status.name != "optimal":
        return result.termination_condition, None
    result.solution_loader.load_vars()
    costs = result.solution_loader.get_reduced_costs()
    return result.termination_condition, (result.solution_loader.get_duals(), [costs[v] for v in m.x.values()])


def persistent(m, options):
    solver = appsi.solvers.Ipopt()
    solver.config.executable, solver.config.load_solution, solver.ipopt_options = Executable(executable), False, options
    assert solver.version() >= (3, 14)
    result = solver.solve(m)
    if result.termination_condition.name != "optimal":
        return result.termination_condition, None
    result.solution_loader.load_vars()
    costs = solver.get_reduced_costs()
    return result.termination_condition, (solver.get_duals(), [costs[v] for v in m.x.values()])


def solve(m, **options):
    ending, answer = {"legacy": legacy, "contrib": contrib, "appsi": persistent}[interface](m, options)
    values = [] if answer is None else [pyo.value(m.cost), *(v.value for v in m.x.values()), answer[0][m.product], answer[0][m.sphere], *answer[1]]
    return {"ending": ending.name, "values": values}


def warm(sense):
    m = model(sense)
    first = solve(m)["values"]
    m.dual[m.product], m.dual[m.sphere] = first[6:8]
    m.ipopt_zL_in[m.x[0]], m.ipopt_zU_in[m.x[4]] = first[8], first[-1]
    m.product.set_value(m.product.body >= 25.01)
    return solve(m, warm_start_init_point="yes", warm_start_bound_push=1e-9, warm_start_mult_bound_push=1e-9, mu_init=1e-6)


def scaled():
    m = model(pyo.maximize)
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor.update([(m.cost, 10), (m.sphere, 0.01), (m.x[0], 100), (m.x[4], 0.5)])
    return solve(m, nlp_scaling_method="user-scaling")


def infeasible():
    m = model()
    m.sphere.set_value(m.sphere.body == 2)
    return solve(m)


results = {
    "minimise": solve(model(), tol=1e-9, linear_solver="mumps", print_frequency_iter=1, halt_on_ampl_error="yes"),
    "maximise": solve(model(pyo.maximize), max_wall_time=100),
    "warm minimise": warm(pyo.minimize),
    "warm maximise": warm(pyo.maximize),
    "scaled": scaled(),
    "infeasible": infeasible(),
    "time limit": solve(model(), max_cpu_time=1e-9),
    "iteration limit": solve(model(), max_iter=1),
}
assert not complaints, complaints
print(json.dumps(results))

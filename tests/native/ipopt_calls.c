/* A program for Ipopt's C interface. It passes with Ipopt itself too, which shows that its expectations are Ipopt's. */
#include <string.h>

#include "IpStdCInterface.h"
#include "hs71.h"

static IpoptProblem problem;
static int origin, stop_at = -1, iterations_seen;
static double last_x[4], shown_x[4], shown_lambda[2], shown_lower[4], shown_residual[4];

/* A callback that is told that x is not new relies on it. */
static void visit(const double *x, bool new_x) {
    EXPECT(new_x || !memcmp(x, last_x, sizeof last_x));
    memcpy(last_x, x, sizeof last_x);
}

static bool eval_f(ipindex n, ipnumber *x, bool new_x, ipnumber *f, UserDataPtr fault) {
    visit(x, new_x);
    *f = objective(x);
    return spoil(fault, 1, f);
}

static bool eval_g(ipindex n, ipnumber *x, bool new_x, ipindex m, ipnumber *g, UserDataPtr fault) {
    visit(x, new_x);
    constraints(x, g);
    return true;
}

static bool eval_grad_f(ipindex n, ipnumber *x, bool new_x, ipnumber *g, UserDataPtr fault) {
    visit(x, new_x);
    gradient(x, g);
    return spoil(fault, 2, g);
}

static bool eval_jac_g(ipindex n, ipnumber *x, bool new_x, ipindex m, ipindex count, ipindex *rows, ipindex *columns, ipnumber *values, UserDataPtr fault) {
    if (values) {
        visit(x, new_x);
        jacobian(x, values);
    }
    for (int k = 0; !values && k < count; k++) {
        rows[k] = k / 4 + origin;
        columns[k] = k % 4 + origin;
    }
    return true;
}

/* The upper triangle, with its first entry in two halves. */
static bool eval_h(ipindex n, ipnumber *x, bool new_x, ipnumber sigma, ipindex m, ipnumber *lambda, bool new_lambda,
                   ipindex count, ipindex *rows, ipindex *columns, ipnumber *values, UserDataPtr fault) {
    if (values) {
        visit(x, new_x);
        hessian(x, sigma, lambda[0], lambda[1], values);
        values[10] = values[0] /= 2;
        return spoil(fault, 3, values);
    }
    for (int i = 0, k = 0; i < 4; i++)
        for (int j = 0; j <= i; j++, k++) {
            rows[k] = j + origin;
            columns[k] = i + origin;
        }
    rows[10] = columns[10] = origin;
    return true;
}

static bool watch(ipindex mode, ipindex iteration, ipnumber f, ipnumber primal, ipnumber dual, ipnumber mu, ipnumber move,
                  ipnumber shift, ipnumber dual_step, ipnumber primal_step, ipindex trials, UserDataPtr fault) {
    double upper[4], g[2], c[2];
    EXPECT(iteration == iterations_seen++);
    EXPECT(GetIpoptCurrentIterate(problem, false, 4, shown_x, shown_lower, upper, 2, g, shown_lambda));
    EXPECT(GetIpoptCurrentViolations(problem, false, 4, NULL, NULL, NULL, NULL, shown_residual, 2, NULL, NULL));
    constraints(shown_x, c);
    EXPECT(fabs(objective(shown_x) - f) < 1e-9 && near(g, 1, c, 2));
    return iteration != stop_at;
}

static void create(int first_index) {
    if (problem) FreeIpoptProblem(problem);
    problem = CreateIpoptProblem(4, x_lower, x_upper, 2, c_lower, c_upper, 8, 11, origin = first_index, eval_f, eval_g, eval_grad_f, eval_jac_g, eval_h);
    EXPECT(AddIpoptIntOption(problem, "print_level", 0) && AddIpoptStrOption(problem, "sb", "yes"));
}

static double x[4], g[2], f, lambda[2], lower[4], upper[4];

static enum ApplicationReturnStatus solve(struct fault *fault) {
    memcpy(x, start, sizeof x);
    iterations_seen = 0;
    return IpoptSolve(problem, x, g, &f, lambda, lower, upper, fault);
}

static int is_best(void) {
    return near(&f, 1, &best_f, 1) && near(x, 1, best_x, 4) && near(g, 1, c_lower, 2) && near(lambda, -1, best_y, 2) && near(lower, 1, best_z, 4) && near(upper, 0, best_z, 4);
}

int main(void) {
    int major, minor, release;
    GetIpoptVersion(&major, &minor, &release);
    EXPECT(major == 3 && minor == 14);
    EXPECT(!CreateIpoptProblem(0, x_lower, x_upper, 2, c_lower, c_upper, 8, 11, 0, eval_f, eval_g, eval_grad_f, eval_jac_g, eval_h));

    create(0);
    EXPECT(AddIpoptNumOption(problem, "tol", 1e-9) && AddIpoptStrOption(problem, "mu_strategy", "adaptive"));
    EXPECT(!AddIpoptNumOption(problem, "tolerence", 1e-9) && !AddIpoptNumOption(problem, "tol", -1));
    EXPECT(SetIntermediateCallback(problem, watch) && OpenIpoptOutputFile(problem, "hs71.log", 5));
    EXPECT(solve(NULL) == Solve_Succeeded && is_best());
    EXPECT(near(shown_x, 1, x, 4) && near(shown_lambda, 1, lambda, 2) && near(shown_lower, 1, lower, 4) && near(shown_residual, 0, x, 4));

    int cold = iterations_seen;
    iterations_seen = 0;
    AddIpoptStrOption(problem, "warm_start_init_point", "yes");
    EXPECT(IpoptSolve(problem, x, g, &f, lambda, lower, upper, NULL) == Solve_Succeeded && is_best() && iterations_seen < cold);

    create(1);
    double x_scales[] = { 10, 0.1, 1, 2 }, g_scales[] = { 0.1, 3 };
    EXPECT(SetIpoptProblemScaling(problem, 5, x_scales, g_scales) && AddIpoptStrOption(problem, "nlp_scaling_method", "user-scaling"));
    EXPECT(solve(NULL) == Solve_Succeeded && is_best());

    create(0);
    AddIpoptStrOption(problem, "hessian_approximation", "limited-memory");
    EXPECT(solve(&(struct fault){ .callback = 3 }) == Solve_Succeeded && is_best());
    AddIpoptNumOption(problem, "obj_scaling_factor", -1);
    EXPECT(solve(NULL) == Solve_Succeeded && f > 100);

    create(0);
    stop_at = 2;
    SetIntermediateCallback(problem, watch);
    EXPECT(solve(NULL) == User_Requested_Stop);
    AddIpoptIntOption(problem, "max_iter", 1);
    EXPECT(solve(NULL) == Maximum_Iterations_Exceeded);

    create(0);
    AddIpoptNumOption(problem, "max_wall_time", 1e-9);
    EXPECT(solve(NULL) == Maximum_WallTime_Exceeded);

    create(0);
    EXPECT(solve(&(struct fault){ .callback = 1 }) == Invalid_Number_Detected);
    EXPECT(solve(&(struct fault){ .callback = 1, .by_nan = 1 }) == Invalid_Number_Detected);
#ifndef WITH_IPOPT
    /* Ipopt itself does not survive all of these. Expo does without a Hessian that fails, and may still succeed. */
    for (int k = 0; k < 12; k++) {
        struct fault fault = { .callback = 1 + k % 3, .by_nan = k / 3 % 2, .from = k / 6 * 3 };
        enum ApplicationReturnStatus status = solve(&fault);
        EXPECT(status == Solve_Succeeded ? fault.callback == 3 && is_best() : status != Internal_Error);
    }
    origin = 1;
    EXPECT(solve(NULL) == Invalid_Problem_Definition);
    EXPECT(IpoptSolve(NULL, x, NULL, NULL, NULL, NULL, NULL, NULL) == Invalid_Problem_Definition);
#endif

    c_lower[1] = c_upper[1] = 2;
    create(0);
    EXPECT(solve(NULL) == Infeasible_Problem_Detected);
    FreeIpoptProblem(problem);
    return failures;
}

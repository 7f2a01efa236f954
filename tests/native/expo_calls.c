/* A program for the C interface of GALAHAD's EXPO. */
#include <string.h>

#include "galahad_precision.h"
#include "galahad_cfunctions.h"
#include "galahad_expo.h"
#include "hs71.h"

static ipc_ eval_fc(ipc_ n, ipc_ m, const rpc_ x[], rpc_ *f, rpc_ c[], const void *fault) {
    *f = objective(x);
    constraints(x, c);
    return !spoil((struct fault *)fault, 1, f);
}

static ipc_ eval_gj(ipc_ n, ipc_ m, ipc_ count, const rpc_ x[], rpc_ g[], rpc_ j[], const void *fault) {
    EXPECT(n == 4 && m == 2 && count == 8);
    gradient(x, g);
    jacobian(x, j);
    return !spoil((struct fault *)fault, 2, g);
}

static ipc_ eval_hl(ipc_ n, ipc_ m, ipc_ count, const rpc_ x[], const rpc_ y[], rpc_ h[], const void *fault) {
    hessian(x, 1, -y[0], -y[1], h);
    return !spoil((struct fault *)fault, 3, h);
}

static void *data;
static struct expo_control_type control;
static struct expo_inform_type inform;
static rpc_ x[4], y[2], z[4], c[2], gl[4];

static ipc_ solve(struct fault *fault) {
    ipc_ status = 1, recorded;
    memcpy(x, start, sizeof x);
    expo_solve_hessian_direct(&data, fault, &status, 4, 2, 8, 10, c_lower, c_upper, x_lower, x_upper, x, y, z, c, gl, eval_fc, eval_gj, control.hessian_available ? eval_hl : NULL);
    expo_information(&data, &inform, &recorded);
    EXPECT(recorded == 0 && inform.status == status && inform.message[0]);
    return status;
}

static int is_best(void) {
    return near(&inform.obj, 1, &best_f, 1) && near(x, 1, best_x, 4) && near(c, 1, c_lower, 2) && near(y, 1, best_y, 2) && near(z, 1, best_z, 4) && near(gl, 1, best_z, 4);
}

int main(void) {
    ipc_ status;
    const ipc_ J_row[] = { 0, 0, 0, 0, 1, 1, 1, 1 }, J_col[] = { 0, 1, 2, 3, 0, 1, 2, 3 };
    const ipc_ H_ptr[] = { 1, 2, 4, 7, 11 }, H_col[] = { 1, 1, 2, 1, 2, 3, 1, 2, 3, 4 };

    expo_initialize(&data, &control, &inform);
    EXPECT(!control.f_indexing && control.infinity == 1e19 && control.hessian_available && !strcmp(control.alive_file, "ALIVE.d") && !strcmp(control.prefix, "\"\""));
    EXPECT(solve(NULL) == -3);
    expo_import(&control, &data, &status, 4, 2, "coordinate", 8, J_row, J_col, NULL, "dense", 0, NULL, NULL, NULL);
    EXPECT(status == 1 && solve(NULL) == 0 && is_best());
    EXPECT(inform.iter > 0 && inform.hl_eval > 0 && inform.primal_infeasibility < 1e-6 && inform.time.clock_total > 0 && inform.time.clock_total < 100);

    for (int k = 0; k < 12; k++) {
        struct fault fault = { .callback = 1 + k % 3, .by_nan = k / 3 % 2, .from = k / 6 * 3 };
        status = solve(&fault);
        EXPECT(status == 0 ? fault.callback == 3 && is_best() : status < 0);
    }
    EXPECT(solve(&(struct fault){ .callback = 1 }) == -78 && inform.bad_eval[0]);

    FILE *file = fopen("expo.spc", "w");
    fputs("BEGIN EXPO\n maximum-number-of-iterations 1\n relative-dual-accuracy 1.0-9\n output-line-prefix 'hs71 '\nEND\n", file);
    fclose(file);
    expo_read_specfile(&control, "absent.spc");
    expo_read_specfile(&control, "expo.spc");
    EXPECT(control.max_it == 1 && control.stop_rel_d == 1e-9 && !strcmp(control.prefix, "\"hs71 \""));
    expo_reset_control(&control, &data, &status);
    EXPECT(status == 1 && solve(NULL) == -18);

    control.max_it = 1000;
    control.f_indexing = true;
    expo_import(&control, &data, &status, 4, 2, "DENSE", 0, NULL, NULL, NULL, "sparse_by_rows", 0, NULL, H_col, H_ptr);
    EXPECT(status == 1 && solve(NULL) == 0 && is_best());
    control.hessian_available = false;
    expo_reset_control(&control, &data, &status);
    EXPECT(solve(NULL) == 0 && is_best() && inform.hl_eval == 0);

    expo_import(&control, &data, &status, 4, 2, "coordinate", 8, NULL, J_col, NULL, "dense", 0, NULL, NULL, NULL);
    EXPECT(status == -3);
    expo_terminate(&data, &control, &inform);
    EXPECT(!data && inform.status == -3);
    expo_terminate(&data, &control, &inform);
    return failures;
}

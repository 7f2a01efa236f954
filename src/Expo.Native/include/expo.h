/* Expo through the C calls of GALAHAD's EXPO, in double precision with 32-bit indices. Link with -lexpo.
   It minimises f(x) subject to c_l <= c(x) <= c_u and x_l <= x <= x_u. At a solution g = J'y + z. */
#ifndef EXPO_H
#define EXPO_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef float spc_;
typedef double rpc_;
typedef int32_t ipc_;

/* The printf conversion of an ipc_. */
#define i_ipc_ "i"
#define d_ipc_ "d"

/* The options. expo_initialize fills in the defaults. A negative limit is none. */
struct expo_control_type {
    bool f_indexing;                 /* indices start at 1 */
    ipc_ error, out;                 /* 0 or less silences standard error, or standard output */
    ipc_ print_level, start_print, stop_print, print_gap;
    ipc_ max_it, max_eval;           /* Newton steps, and evaluations of f and c */
    ipc_ alive_unit;                 /* if positive, a solve creates alive_file and stops when it is removed */
    char alive_file[31];
    ipc_ update_multipliers_itmin;
    rpc_ update_multipliers_tol;
    rpc_ infinity;
    rpc_ stop_abs_p, stop_rel_p;     /* the accuracies: primal, */
    rpc_ stop_abs_d, stop_rel_d;     /* dual, */
    rpc_ stop_abs_c, stop_rel_c;     /* and of complementarity */
    rpc_ stop_s, stop_subproblem_rel;
    rpc_ initial_mu, mu_reduce;
    rpc_ obj_unbounded;
    rpc_ try_advanced_start, try_sqp_start, stop_advanced_start; /* no effect */
    rpc_ cpu_time_limit, clock_time_limit;
    bool hessian_available, subproblem_direct, space_critical;
    bool deallocate_error_fatal;     /* no effect */
    char prefix[31];                 /* starts each line of the log; quotes around it are dropped */
};

/* Seconds of CPU time, and then of clock time. */
struct expo_time_type {
    spc_ total, preprocess, analyse, factorize, solve;
    rpc_ clock_total, clock_preprocess, clock_analyse, clock_factorize, clock_solve;
};

/* What the last import or solve did. */
struct expo_inform_type {
    ipc_ status, alloc_status;
    char bad_alloc[81], bad_eval[13];
    ipc_ iter, fc_eval, gj_eval, hl_eval;
    rpc_ obj, primal_infeasibility, dual_infeasibility, complementary_slackness;
    struct expo_time_type time;
    char message[512];               /* what happened, where, and what to try; Expo's own */
};

void expo_initialize(void **data, struct expo_control_type *control, struct expo_inform_type *inform);

/* A file that cannot be read leaves the control as it was, and is reported on standard error. */
void expo_read_specfile(struct expo_control_type *control, const char specfile[]);

/* Sets status to 1, or to why not. An array that a storage scheme does not use may be NULL. */
void expo_import(struct expo_control_type *control, void **data, ipc_ *status, ipc_ n, ipc_ m,
                 const char J_type[], ipc_ J_ne, const ipc_ J_row[], const ipc_ J_col[], const ipc_ J_ptr[],
                 const char H_type[], ipc_ H_ne, const ipc_ H_row[], const ipc_ H_col[], const ipc_ H_ptr[]);

void expo_reset_control(struct expo_control_type *control, void **data, ipc_ *status);

/* Sets status to 0 at a minimiser. A callback returns 0, or anything else where it is not defined.
   eval_hl gives the lower triangle of f'' - sum y[i] c[i]'', and may be NULL unless hessian_available is set. */
void expo_solve_hessian_direct(
    void **data, void *userdata, ipc_ *status, ipc_ n, ipc_ m, ipc_ J_ne, ipc_ H_ne,
    const rpc_ c_l[], const rpc_ c_u[], const rpc_ x_l[], const rpc_ x_u[], rpc_ x[], rpc_ y[], rpc_ z[], rpc_ c[], rpc_ gl[],
    ipc_ (*eval_fc)(ipc_ n, ipc_ m, const rpc_ x[], rpc_ *f, rpc_ c[], const void *userdata),
    ipc_ (*eval_gj)(ipc_ n, ipc_ m, ipc_ J_ne, const rpc_ x[], rpc_ g[], rpc_ j[], const void *userdata),
    ipc_ (*eval_hl)(ipc_ n, ipc_ m, ipc_ H_ne, const rpc_ x[], const rpc_ y[], rpc_ h[], const void *userdata));

void expo_information(void **data, struct expo_inform_type *inform, ipc_ *status);

/* Fills in inform a last time, and frees the data. */
void expo_terminate(void **data, struct expo_control_type *control, struct expo_inform_type *inform);

#ifdef __cplusplus
}
#endif

#endif

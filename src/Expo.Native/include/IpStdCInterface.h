/* Expo through the C calls of Ipopt 3.14, in double precision with 32-bit indices. Link with -lexpo.
   A program compiled with Ipopt's own header works too. At a solution grad f + J' mult_g - mult_x_L + mult_x_U = 0. */
#ifndef EXPO_IPOPT_INTERFACE_H
#define EXPO_IPOPT_INTERFACE_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef double ipnumber, Number;
typedef int ipindex, Index, Int;
typedef bool Bool;
typedef void *UserDataPtr;
typedef struct IpoptProblemInfo *IpoptProblem;

#ifndef TRUE
#define TRUE 1
#define FALSE 0
#endif

enum ApplicationReturnStatus {
    Solve_Succeeded = 0, Infeasible_Problem_Detected = 2, Search_Direction_Becomes_Too_Small = 3, Diverging_Iterates = 4,
    User_Requested_Stop = 5, Maximum_Iterations_Exceeded = -1, Error_In_Step_Computation = -3, Maximum_CpuTime_Exceeded = -4,
    Maximum_WallTime_Exceeded = -5, Invalid_Problem_Definition = -11, Invalid_Option = -12, Invalid_Number_Detected = -13,
    Insufficient_Memory = -102, Internal_Error = -199,

    /* Expo never returns these. */
    Solved_To_Acceptable_Level = 1, Feasible_Point_Found = 6, Restoration_Failed = -2, Not_Enough_Degrees_Of_Freedom = -10,
    Unrecoverable_Exception = -100, NonIpopt_Exception_Thrown = -101
};

enum AlgorithmMode { RegularMode, RestorationPhaseMode };

/* A callback returns false where it is not defined. is_new says whether x differs from that of the last callback. */
typedef bool (*Eval_F_CB)(int n, double *x, bool is_new, double *f, void *user);
typedef bool (*Eval_Grad_F_CB)(int n, double *x, bool is_new, double *gradient, void *user);
typedef bool (*Eval_G_CB)(int n, double *x, bool is_new, int m, double *g, void *user);

/* The matrices are first asked for their rows and columns, with values NULL, and then only for values.
   The Hessian is one triangle of sigma f'' + sum lambda[i] g[i]''. Repeated entries add up. */
typedef bool (*Eval_Jac_G_CB)(int n, double *x, bool is_new, int m, int count, int *rows, int *columns, double *values, void *user);
typedef bool (*Eval_H_CB)(int n, double *x, bool is_new, double sigma, int m, double *lambda, bool is_new_lambda,
                          int count, int *rows, int *columns, double *values, void *user);

/* Called at the start and after each iteration; false stops the solve. mode, regularisation and trials are always 0. */
typedef bool (*Intermediate_CB)(int mode, int iteration, double f, double primal, double dual, double complementarity, double largest_move,
                                double regularisation, double dual_step, double primal_step, int trials, void *user);

/* Copies the bounds. first_index is 0 or 1. eval_h may be NULL. Returns NULL if an argument is missing or out of range. */
IpoptProblem CreateIpoptProblem(int n, double *x_L, double *x_U, int m, double *g_L, double *g_U, int jacobian_count, int hessian_count, int first_index,
                                Eval_F_CB eval_f, Eval_G_CB eval_g, Eval_Grad_F_CB eval_grad_f, Eval_Jac_G_CB eval_jac_g, Eval_H_CB eval_h);
void FreeIpoptProblem(IpoptProblem problem);

/* These return false, and say why on standard error, for an unknown name or a bad value. */
bool AddIpoptStrOption(IpoptProblem problem, const char *name, const char *value);
bool AddIpoptNumOption(IpoptProblem problem, const char *name, double value);
bool AddIpoptIntOption(IpoptProblem problem, const char *name, int value);
bool OpenIpoptOutputFile(IpoptProblem problem, const char *path, int print_level);

/* The scales apply with the option nlp_scaling_method user-scaling. Either array may be NULL. */
bool SetIpoptProblemScaling(IpoptProblem problem, double f_scale, double *x_scales, double *g_scales);
bool SetIntermediateCallback(IpoptProblem problem, Intermediate_CB callback);

/* x is the start and then the answer. Any other output may be NULL. With warm_start_init_point the multipliers are inputs too. */
enum ApplicationReturnStatus IpoptSolve(IpoptProblem problem, double *x, double *g, double *f, double *mult_g, double *mult_x_L, double *mult_x_U, void *user);

/* For use inside the intermediate callback. Any output may be NULL. Values are in the stated units, whatever scaled says. */
bool GetIpoptCurrentIterate(IpoptProblem problem, bool scaled, int n, double *x, double *mult_x_L, double *mult_x_U, int m, double *g, double *mult_g);
bool GetIpoptCurrentViolations(IpoptProblem problem, bool scaled, int n, double *below_x_L, double *above_x_U, double *slackness_x_L, double *slackness_x_U,
                               double *lagrangian_gradient, int m, double *g_violation, double *slackness_g);

/* The release of Ipopt that is matched. */
void GetIpoptVersion(int *major, int *minor, int *release);

#ifdef __cplusplus
}
#endif

#endif

/* Hock and Schittkowski's problem 71, its solution, and a way to count failed expectations. */
#include <math.h>
#include <stdio.h>

static int failures;
#define EXPECT(condition) ((condition) ? (void)0 : (void)(failures++, fprintf(stderr, "%s:%d: expected %s\n", __FILE__, __LINE__, #condition)))

static double x_lower[] = { 1, 1, 1, 1 }, x_upper[] = { 5, 5, 5, 5 }, c_lower[] = { 25, 40 }, c_upper[] = { 2e19, 40 };
static const double start[] = { 1, 5, 5, 1 }, best_f = 17.0140173, best_x[] = { 1, 4.7429996, 3.8211500, 1.3794083 };
static const double best_y[] = { 0.5522937, -0.1614686 }, best_z[] = { 1.0878712, 0, 0, 0 };

/* How the callbacks misbehave: which of them (1 values, 2 first derivatives, 3 Hessian), by NaN or by failing, and from which call on. */
struct fault { int callback, by_nan, from, calls; };

/* Returns whether the callback should report success. */
static int spoil(struct fault *fault, int callback, double *value) {
    if (!fault || fault->callback != callback || fault->calls++ < fault->from) return 1;
    if (fault->by_nan) *value = NAN;
    return fault->by_nan;
}

static int near(const double *actual, double sign, const double *expected, int count) {
    for (int k = 0; k < count; k++)
        if (!(fabs(actual[k] - sign * expected[k]) < 1e-5)) return 0;
    return 1;
}

static double objective(const double *x) { return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]; }

static void constraints(const double *x, double *c) {
    c[0] = x[0] * x[1] * x[2] * x[3];
    c[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
}

static void gradient(const double *x, double *g) {
    g[0] = x[3] * (2 * x[0] + x[1] + x[2]);
    g[1] = x[0] * x[3];
    g[2] = x[0] * x[3] + 1;
    g[3] = x[0] * (x[0] + x[1] + x[2]);
}

/* Dense, by rows. No variable is 0 within its bounds. */
static void jacobian(const double *x, double *j) {
    for (int k = 0; k < 4; k++) {
        j[k] = x[0] * x[1] * x[2] * x[3] / x[k];
        j[4 + k] = 2 * x[k];
    }
}

/* The lower triangle, by rows, of sigma f'' + a c[0]'' + b c[1]''. */
static void hessian(const double *x, double sigma, double a, double b, double *h) {
    const double of_f[] = { 2 * x[3], x[3], 0, x[3], 0, 0, 2 * x[0] + x[1] + x[2], x[0], x[0], 0 };
    for (int i = 0, k = 0; i < 4; i++)
        for (int j = 0; j <= i; j++, k++)
            h[k] = sigma * of_f[k] + (i == j ? 2 * b : a * x[0] * x[1] * x[2] * x[3] / (x[i] * x[j]));
}

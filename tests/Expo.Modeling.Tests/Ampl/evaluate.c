/* evaluate ORDER FILE X0 X1 ...: the objective of a .nl file at points of two variables, by the AMPL Solver Library.
   With ORDER 2 its gradient and its Hessian follow. */
#include "asl_pfgh.h"

int main(int count, char **arguments) {
    int order = atoi(arguments[1]);
    ASL *asl = ASL_alloc(order ? ASL_read_pfgh : ASL_read_fg);
    FILE *file = jac0dim(arguments[2], (fint)strlen(arguments[2]));
    want_derivs = order > 0;
    if (order) pfgh_read(file, 0);
    else fg_read(file, ASL_allow_CLP);

    for (int at = 3; at + 1 < count; at += 2) {
        double x[] = { strtod(arguments[at], 0), strtod(arguments[at + 1], 0) }, g[2] = { 0 }, h[4] = { 0 };
        fint error = 0;
        double f = objval(0, x, &error);
        if (order && !error) objgrd(0, x, g, &error);
        if (order && !error) fullhes(h, 2, 0, 0, 0);
        if (error) printf("undefined\n");
        else printf("%.17g %.17g %.17g %.17g %.17g %.17g\n", f, g[0], g[1], h[0], h[2], h[3]);
    }
    return 0;
}

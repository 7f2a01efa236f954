using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Expo.Modeling;
using static Expo.Benchmarks.Ipopt.IpoptLibrary;

namespace Expo.Benchmarks.Ipopt;

/// <summary>Ipopt with the default options of version 3.14. A point that passes the check counts, whatever its status.</summary>
internal sealed unsafe class IpoptContender(Problem<double> problem, double timeLimit) : IContender
{
    // Only the log at this level shows the factorisations. Writing it takes time, so that run gets more.
    private const int LogLevel = 7;
    private const double LoggingAllowance = 1.5;

    private const double StrictTolerance = 1e-6;
    private const int InvalidProblem = -11;

    private bool strict;

    /// <summary>
    /// Ipopt's own test is scaled, so it may report a success that the check rejects. It then gets a second try with
    /// its absolute tolerances at the check's, and is timed with those alone.
    /// </summary>
    public Answer WarmUp()
    {
        Answer answer = SolveWithLog();
        if (answer is { Passes: false, Status: 0 or 1 })
        {
            strict = true;
            answer = SolveWithLog();
        }

        return answer with { IsSolved = answer.Passes };
    }

    public Answer Solve(IProblemFunctions<double> functions) => Solve(functions, timeLimit, log: null);

    private Answer SolveWithLog()
    {
        string log = Path.GetTempFileName();
        try
        {
            Answer answer = Solve(problem, LoggingAllowance * timeLimit, log);
            CompleteMultipliers(answer);
            int factorizations = File.ReadLines(log).Count(line => line.StartsWith("Calling MUMPS-2", StringComparison.Ordinal));
            string? version = File.ReadLines(log).FirstOrDefault(line => line.StartsWith("This is Ipopt version", StringComparison.Ordinal));
            return answer.Checked(problem) with { Factorizations = factorizations > 0 ? factorizations : null, Version = version };
        }
        finally
        {
            File.Delete(log);
        }
    }

    private Answer Solve(IProblemFunctions<double> functions, double limit, string? log)
    {
        (int n, int m) = (problem.VariableCount, problem.ConstraintCount);
        double[] x = problem.Start.ToArray(), y = new double[m], z = new double[n], zUpper = new double[n];
        IpoptCallbacks callbacks = new(problem, functions, limit);
        using GCHandle<IpoptCallbacks> self = new(callbacks);

        // The C interface refuses constraints without a Jacobian entry, and bounds without constraints.
        nint ipopt = CreateIpoptProblem(
            n, problem.VariableLower.Span, problem.VariableUpper.Span, m, m == 0 ? default : problem.ConstraintLower.Span, m == 0 ? default : problem.ConstraintUpper.Span,
            problem.JacobianRows.Length, problem.HessianRows.Length, indexBase: 0,
            &IpoptCallbacks.Objective, &IpoptCallbacks.Constraints, &IpoptCallbacks.Gradient, &IpoptCallbacks.Jacobian, &IpoptCallbacks.Hessian);
        if (ipopt == 0)
            return new(InvalidProblem, x, y, z, 0, null);

        SetOptions(ipopt, log);
        int status = IpoptSolve(ipopt, x, new double[m], out _, y, z, zUpper, GCHandle<IpoptCallbacks>.ToIntPtr(self));
        FreeIpoptProblem(ipopt);

        TensorPrimitives.Negate(y, y);
        TensorPrimitives.Subtract(z, zUpper, z);
        return new(status, x, y, z, callbacks.Iterations, null);
    }

    private void SetOptions(nint ipopt, string? log)
    {
        Require(SetIntermediateCallback(ipopt, &IpoptCallbacks.Progress));
        Require(AddIpoptIntOption(ipopt, "print_level", 0));
        Require(AddIpoptStrOption(ipopt, "sb", "yes"));
        Require(AddIpoptNumOption(ipopt, "tol", IContender.Tolerance));

        // Older versions move the answer back inside the bounds, which spoils its residuals.
        Require(AddIpoptStrOption(ipopt, "honor_original_bounds", "no"));
        foreach (string tolerance in strict ? ["constr_viol_tol", "dual_inf_tol", "compl_inf_tol"] : Array.Empty<string>())
        {
            Require(AddIpoptNumOption(ipopt, tolerance, StrictTolerance));
            Require(AddIpoptNumOption(ipopt, "acceptable_" + tolerance, StrictTolerance));
        }

        if (log is not null)
        {
            Require(AddIpoptStrOption(ipopt, "output_file", log));
            Require(AddIpoptIntOption(ipopt, "file_print_level", LogLevel));
        }

        static void Require(byte accepted) => _ = accepted != 0 ? accepted : throw new InvalidOperationException("Ipopt refused an option.");
    }

    /// <summary>Older versions leave z at zero for a fixed variable. It is g − Jᵀy.</summary>
    private void CompleteMultipliers(Answer answer)
    {
        double[] g = new double[answer.X.Length], jacobian = new double[problem.JacobianRows.Length];
        problem.EvalGj(answer.X, g, jacobian);
        for (int k = 0; k < jacobian.Length; k++)
            g[problem.JacobianColumns.Span[k]] -= jacobian[k] * answer.Y[problem.JacobianRows.Span[k]];
        for (int j = 0; j < g.Length; j++)
            answer.Z[j] = problem.VariableLower.Span[j] == problem.VariableUpper.Span[j] ? g[j] : answer.Z[j];
    }
}

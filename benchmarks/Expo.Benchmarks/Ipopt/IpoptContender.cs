using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Expo.Modeling;
using static Expo.Benchmarks.Ipopt.IpoptLibrary;

namespace Expo.Benchmarks.Ipopt;

/// <summary>Ipopt with the default options of version 3.14. A point that passes the check counts, whatever its status.</summary>
internal sealed unsafe class IpoptContender(Problem<double> problem, double timeLimit) : IContender
{
    // The log names the ordering from this level on.
    private const int LogLevel = 6;

    private const double StrictTolerance = 1e-6;
    private const int InvalidProblem = -11;

    // By MUMPS's ICNTL(7). It chooses among them itself, by the matrix's size and shape.
    private static readonly string[] Orderings = ["AMD", "given", "AMF", "SCOTCH", "PORD", "METIS", "QAMD"];

    private bool strict;

    public Configuration WarmUp()
    {
        string log = Path.GetTempFileName();
        try
        {
            Solve(problem, log);
            string text = File.ReadAllText(log);
            Match version = Regex.Match(text, "This is (Ipopt version .*)"), ordering = Regex.Match(text, "and pivot_order ([0-6])");
            return new(version.Success ? version.Groups[1].Value : null, ordering.Success ? Orderings[ordering.Groups[1].Value[0] - '0'] : null);
        }
        finally
        {
            File.Delete(log);
        }
    }

    public Answer Solve(IProblemFunctions<double> functions) => Solve(functions, log: null);

    public Answer Judge(Answer answer)
    {
        CompleteMultipliers(answer);
        answer = answer.Checked(problem);
        return answer with { IsSolved = answer.Passes };
    }

    /// <summary>
    /// Ipopt's own test is scaled, so it may report a success that the check rejects. It then gets a second try with
    /// its absolute tolerances at the check's, and is timed with those alone.
    /// </summary>
    public bool Retries(Answer answer) => strict = answer is { Passes: false, Status: 0 or 1 };

    private Answer Solve(IProblemFunctions<double> functions, string? log)
    {
        (int n, int m) = (problem.VariableCount, problem.ConstraintCount);
        double[] x = problem.Start.ToArray(), y = new double[m], z = new double[n], zUpper = new double[n];
        IpoptCallbacks callbacks = new(problem, functions, timeLimit);
        using GCHandle<IpoptCallbacks> self = new(callbacks);

        // The C interface refuses constraints without a Jacobian entry, and bounds without constraints.
        nint ipopt = CreateIpoptProblem(
            n, problem.VariableLower.Span, problem.VariableUpper.Span, m,
            m == 0 ? default : problem.ConstraintLower.Span, m == 0 ? default : problem.ConstraintUpper.Span,
            problem.JacobianRows.Length, problem.HessianRows.Length, indexBase: 0,
            &IpoptCallbacks.Objective, &IpoptCallbacks.Constraints, &IpoptCallbacks.Gradient, &IpoptCallbacks.Jacobian, &IpoptCallbacks.Hessian);
        if (ipopt == 0)
            return new(InvalidProblem, x, y, z, 0);

        SetOptions(ipopt, log);
        int status = IpoptSolve(ipopt, x, new double[m], out _, y, z, zUpper, GCHandle<IpoptCallbacks>.ToIntPtr(self));
        FreeIpoptProblem(ipopt);

        TensorPrimitives.Negate(y, y);
        TensorPrimitives.Subtract(z, zUpper, z);
        return new(status, x, y, z, callbacks.Iterations);
    }

    private void SetOptions(nint ipopt, string? log)
    {
        Require(SetIntermediateCallback(ipopt, &IpoptCallbacks.Progress));
        Require(AddIpoptIntOption(ipopt, "print_level", 0));
        Require(AddIpoptStrOption(ipopt, "sb", "yes"));
        Require(AddIpoptNumOption(ipopt, "tol", IContender.Tolerance));

        // Ipopt is told of constant derivatives, as Expo is.
        ProblemTraits traits = ((IFormulas<double>)problem).Traits(problem.ConstraintLower.Span, problem.ConstraintUpper.Span);
        Require(AddIpoptStrOption(ipopt, "hessian_constant", traits.HasFlag(ProblemTraits.ConstantHessian) ? "yes" : "no"));
        foreach (string option in traits.HasFlag(ProblemTraits.LinearConstraints) ? ["jac_c_constant", "jac_d_constant"] : Array.Empty<string>())
            Require(AddIpoptStrOption(ipopt, option, "yes"));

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
            Require(AddIpoptIntOption(ipopt, "max_iter", 1));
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

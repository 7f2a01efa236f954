using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Ipopt;

/// <summary>A solver set up for one problem.</summary>
internal interface IContender
{
    /// <summary>What both solvers are asked for: Ipopt's default.</summary>
    const double Tolerance = 1e-8;

    /// <summary>Takes one iteration outside the measurements, and returns what the solver says of itself, if anything.</summary>
    Configuration? WarmUp();

    /// <summary>Everything from creating the solver to releasing it.</summary>
    Answer Solve(IProblemFunctions<double> functions);

    /// <summary>The answer with the verdict of the independent check.</summary>
    Answer Judge(Answer answer);

    /// <summary>Whether an answer that failed the check earns a second try, for which the solver is then set up.</summary>
    bool Retries(Answer answer) => false;
}

/// <summary>A solver's version, and the fill-reducing ordering that it chose for a problem.</summary>
internal sealed record Configuration(string? Version, string? Ordering);

/// <summary>A solver's result, with Expo's signs.</summary>
internal sealed record Answer(int Status, double[] X, double[] Y, double[] Z, int Iterations, int? Factorizations = null)
{
    /// <summary>The accuracy at which the independent check judges both.</summary>
    private const double CheckTolerance = 1e-6;

    public double Objective { get; private init; }

    /// <summary>Whether the point passes the independent check, which allows for the last bits of x.</summary>
    public bool Passes { get; private init; }

    public bool IsSolved { get; init; }

    public Answer Checked(Problem<double> problem)
    {
        var check = SolutionCheck<double>.Of(
            problem, problem.JacobianRows.Span, problem.JacobianColumns.Span,
            problem.ConstraintLower.Span, problem.ConstraintUpper.Span, problem.VariableLower.Span, problem.VariableUpper.Span, X, Y, Z,
            new(problem.HessianRows, problem.HessianColumns));
        return this with { Objective = check.Objective, Passes = check.Passes(CheckTolerance) };
    }
}

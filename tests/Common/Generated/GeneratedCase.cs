namespace Expo.Tests;

/// <summary>One generated problem, solved in the way that its seed chooses.</summary>
/// <param name="Seed">What draws it again.</param>
/// <param name="Problem">The problem.</param>
/// <param name="Way">How it was stated.</param>
/// <param name="Status">The solver's status.</param>
/// <param name="Iterations">Its iterations.</param>
/// <param name="Fault">What is false in its verdict; null if nothing is.</param>
internal sealed record GeneratedCase(int Seed, KnownProblem Problem, Way Way, Status Status, int Iterations, string? Fault)
{
    /// <summary>
    /// Whether a verdict was there to be had, and none was given. Slopes cannot confirm a kink that is not lifted out,
    /// and a failure is right where a limit is not attained, or where a pole is too narrow for the precision to tell it from a deep minimum.
    /// </summary>
    public bool LacksVerdict =>
        Status is not (Status.Solved or Status.Infeasible or Status.Unbounded) && Problem.Truth is not (Truth.NotAttained or Truth.NoRoot)
        && !Problem.Kind.StartsWith("skew-pole", StringComparison.Ordinal)
        && !((Way is Way.Callbacks or Way.Delegate || Problem.Rows[0].Outer.Shape != Shape.Linear)
            && Problem.Rows[0].Terms.Any(term => term.Shape == Shape.Abs));

    /// <summary>The seed also chooses the kind and the way, unless they are given.</summary>
    public static GeneratedCase Solve<T>(int seed, Control<T> control, string? kind = null, Way? stated = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        KnownProblem problem = Generator.Draw(seed, hasFewDigits: typeof(T) == typeof(float), kind);
        Way way = stated ?? (Way)(seed / Generator.Names.Count() % Enum.GetValues<Way>().Length);
        (Inform<T> inform, T[] x) = new Statements<T>(problem).Solve(way, control);

        // Beside the default tolerances of 3e-4, 1e-8 and 1e-17.
        double tolerance = typeof(T) == typeof(float) ? 1e-2 : typeof(T) == typeof(double) ? 1e-5 : 1e-10;
        string? fault = problem.Fault(
            inform.Status, inform.NotAttained ? [] : inform.UndeterminedVariables, Array.ConvertAll(x, Float128.CreateChecked), tolerance);
        return new(seed, problem, way, inform.Status, inform.Iterations, fault);
    }

    public override string ToString() => $"{Seed} {Problem.Kind} {Way}: {Fault ?? Status.ToString()} after {Iterations} iterations";
}

namespace Expo.Modeling.Likelihood;

/// <summary>
/// Finds the estimates that run to infinity. Far along an asymptote the derivatives are lost in rounding, so this reads only values:
/// the likelihood must be level further out, and clearly lower further in.
/// </summary>
internal sealed class Divergence<T>(LogLikelihood<T> likelihood, Unknowns<T> unknowns, Solution<T> solution, Control<T> control)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // An estimate is suspect if its error is so many times itself. So many of them are profiled.
    private const double Weak = 100;
    private const int MostProfiled = 10;

    // The factors by which it is moved in and out.
    private const double Inwards = 16, Outwards = 2;

    // In log L: a loss that is clear, the shares of it that may be lost and gained further out, and a gain that no test would call significant.
    private const double ClearLoss = 1e-3, LevelShare = 1e-3, FadedShare = 1e-2, Insignificant = 0.5;

    // Beyond this many times its start, cancellation may be all that is left of a formula, so the estimate is judged from there.
    private static readonly T Far = Precision<T>.EpsilonTo(-1.0 / 3);

    private readonly T[] p = solution.X.ToArray();

    private Box<T> Box => unknowns.Box;

    public int[] Find(Covariance<T>? covariance)
    {
        int[] suspects = [.. Enumerable.Range(0, p.Length).Where(j => T.IsInfinity(p[j] > T.Zero ? Box.Upper[j] : Box.Lower[j])
            && (IsFar(j) || solution.Inform.UndeterminedVariables.Contains(j) || !(covariance?.Error(j, T.One) <= Weak * T.Abs(p[j]))))];

        // One that can go in by itself at no cost needs no profile. Where several can stand in for each other, they leave only together.
        int[] alone = [.. suspects.Where(j => IsFar(j) || IsLoss(solution.Objective, likelihood.At(With([j], Inner)))).Take(MostProfiled).Where(Leaves)];
        return alone.Length > 0 || suspects.Length == 0 ? alone
            : IsAsymptote(likelihood.At(With(suspects, j => p[j] / Inwards)), solution.Objective, () => likelihood.At(With(suspects, j => Outwards * p[j])))
                ? suspects
                : [];
    }

    private static bool IsLoss(T from, T to) => !(from - to <= ClearLoss);

    // A formula may overflow further out.
    private static bool IsAsymptote(T inner, T here, Func<T> outer) => !T.IsNaN(inner) && IsLoss(here, inner) && outer() - here is var gain
        && !(gain < -LevelShare * Scalar.AtMost(1, here - inner) || gain > Scalar.AtMost(Insignificant, FadedShare * (here - inner)));

    private bool IsFar(int j) => T.Abs(p[j]) > Far * Box.Size(j, T.Zero);

    private T Inner(int j) => T.CopySign(T.Min(T.Abs(p[j]) / Inwards, Box.Size(j, T.Zero)), p[j]);

    private T[] With(int[] moved, Func<int, T> place) => [.. p.Select((value, j) => moved.Contains(j) ? Box.Clamp(j, place(j)) : value)];

    private bool Leaves(int j)
    {
        T Profiled(T value)
        {
            Solution<T> held = likelihood.ModelOf(unknowns.Holding(j, With([j], _ => value))).Solve(Profile<T>.Quiet(control));
            return -Profile<T>.RiseOf(held.Inform, -held.Objective);
        }

        T place = IsFar(j) ? T.CopySign(Far * Box.Size(j, T.Zero), p[j]) : p[j];
        return (IsFar(j) ? Profiled(place) : solution.Objective) is var here && T.IsFinite(here)
            && IsAsymptote(Profiled(Inner(j)), here, () => Profiled(Outwards * place));
    }
}

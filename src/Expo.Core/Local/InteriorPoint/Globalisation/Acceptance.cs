namespace Expo.Local.InteriorPoint.Globalisation;

/// <summary>Decides whether a trial point is good enough: the filter rules and constants of Wächter and Biegler (2006).</summary>
internal sealed class Acceptance<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double ThetaMargin = 1e-5;
    private const double PhiMargin = 1e-8;
    private const double ArmijoShare = 1e-8;
    private const double SwitchingThetaPower = 1.1;
    private const double SwitchingPhiPower = 2.3;
    private const double ThetaRange = 100;

    // No fall in θ is worth a rise of φ by this factor.
    private const double LargestRise = 1e6;

    private static readonly T Rounding = 10 * Precision<T>.Epsilon;
    private static readonly T NoiseLevel = Precision<T>.EpsilonTo(0.7);

    private readonly Filter<T> filter = new();
    private Merit<T> current;
    private T invisible, worth, slope, switchingLength, largestTheta, smallTheta;
    private bool isNew;
    private int subproblem;

    /// <summary>The shortest step worth trying.</summary>
    public T ShortestLength { get; private set; }

    public void Reset() => isNew = true;

    /// <summary>
    /// Starts a line search. The filter forgets the points of an earlier subproblem. No fall in θ is worth a rise
    /// in φ above <paramref name="mostRise"/>, and a change in φ below <paramref name="unseen"/>, or below its own rounding, is not judged.
    /// </summary>
    public void Begin(int subproblemNumber, in Merit<T> merit, T directionalDerivative, T mostRise, T unseen = default)
    {
        (worth, invisible) = (mostRise, Max(unseen, NoiseLevel * merit.Magnitude));
        if (isNew)
            (largestTheta, smallTheta) = (ThetaRange * AtLeast(1, merit.Theta), 1e-4 * AtLeast(1, merit.Theta));
        if (isNew || subproblemNumber != subproblem)
            filter.Clear();
        (isNew, subproblem, current, slope) = (false, subproblemNumber, merit, directionalDerivative);
        switchingLength = !(slope < T.Zero) ? T.PositiveInfinity
            : merit.Theta == T.Zero ? T.Zero
            : T.Exp((SwitchingThetaPower * T.Log(merit.Theta)) - (SwitchingPhiPower * T.Log(-slope)));

        T shortest = Of<T>(ThetaMargin);
        if (slope < T.Zero)
            shortest = Min(shortest, PhiMargin * merit.Theta / -slope);
        if (merit.Theta <= smallTheta)
            shortest = Min(shortest, switchingLength);
        ShortestLength = 0.05 * shortest;
    }

    public bool Accepts(in Merit<T> trial, T length)
    {
        if (!T.IsFinite(trial.Phi) || !(trial.Theta <= largestTheta) || trial.Phi - current.Phi > LargestRise * AtLeast(1, T.Abs(current.Phi)))
            return false;

        T rise = trial.Phi - current.Phi - (Rounding * current.Magnitude);
        if (Max(T.Abs(slope), rise) < invisible && trial.Theta <= Max(current.Theta, NoiseLevel))
            return true;

        bool improves = IsForObjective(length)
            ? rise <= ArmijoShare * length * slope
            : (trial.Theta <= (1 - ThetaMargin) * current.Theta && current.Theta > T.Zero && rise <= worth) || rise <= -PhiMargin * current.Theta;
        return improves && filter.Accepts(trial.Theta, trial.Phi - (Rounding * current.Magnitude));
    }

    /// <summary>Notes that a step was taken, so that the method never returns to where it was.</summary>
    public void Record(T length)
    {
        if (!IsForObjective(length) && current.Theta > T.Zero)
            filter.Add((1 - ThetaMargin) * current.Theta, current.Phi - (PhiMargin * current.Theta));
    }

    /// <summary>Whether the point is so nearly feasible that the step has to lower φ.</summary>
    private bool IsForObjective(T length) => current.Theta <= smallTheta && length > switchingLength;
}

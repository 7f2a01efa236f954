using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Recovery;
using Expo.Method.Termination;
using Expo.Monitoring;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Restarts;

/// <summary>A flat ending may be one of many true minimisers, or a trap. Only trying tells them apart.</summary>
internal sealed class SecondOpinion<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Flatness<T> flatness, BestPoint<T> best, Restart<T> restart, Settings<T> settings) : IRemedy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // How often a solve may start again in each way.
    private const int MostEscapes = 8, MostRescalings = 2, MostMirrors = 2, MostDrifts = 3;

    // With larger multipliers the Lagrangian says nothing of what f would be back on the constraints.
    private const double LargeMultiplier = 1e6;

    // A valley is suspect where it has led a free variable to this many times its unit.
    private const double Astray = 100;

    // The runs spent on doubt, were every variable suspect. A few idle ones in a large model are the rule, and earn none.
    private const int DoubtfulRuns = 12;

    private readonly PlateauProbe<T> plateau = new(point, problem);
    private readonly StaircaseProbe<T> staircase = new(point, problem);
    private readonly List<int> flat = [];
    private T[] mirrored = [];
    private int escapes, rescalings, mirrors, drifts;

    // The count of improvements when the best point was last rescaled: doing so again would repeat that run.
    private int rescaled;

    public string Action => $"starting again, from {restart.Strategy.Name}";

    public Relief Try(Halt halt, in Standing<T> standing, in StepRecord<T> steps)
    {
        if (halt == Halt.Unstarted)
            (escapes, rescalings, mirrors, drifts) = (0, 0, 0, 0);

        // A steady fall counts as endless only if runs in new units find no end to it.
        if (best.ShowsEndlessFall)
            return halt == Halt.Adrift && drifts++ < MostDrifts && restart.TryBegin(Strategy.Onward, best.Point.X) ? Relief.NewRun : Relief.None;

        // The steps leave a true minimiser alone, so one that they have left for a lower place is in doubt.
        if (halt == Halt.Converged && best.IsFromThisRun && !standing.Verdict.IsFeasible && best.IsClearlyAbove(standing.Verdict) && settings.Uses(Heuristic.Doubts))
            best.Doubts = DoubtfulRuns;
        if (halt is not (Halt.Converged or Halt.Stalled or Halt.Unfinished))
            return Relief.None;
        if (!standing.Verdict.IsFeasible || point.ObjectiveWeight == T.Zero)
            return TryRescale(standing) ? Relief.NewRun : Relief.None;
        if (problem.User.HasDifferences && best.IsFromThisRun && staircase.Find(triesAny: !best.Verdict.Passes) is { } stair)
        {
            best.Refuse(new(Flaw.Staircase, stair.Variable, stair.Jump));
            return Relief.None;
        }

        (T size, bool isAnswer, bool isFree) = (standing.Verdict.ObjectiveSize * problem.Scaling.Objective, best.Verdict.Passes && best.IsFromThisRun, problem.M == 0);
        plateau.Examine(size, steps.Taken == 0 ? T.One : steps.Staleness);
        flat.Clear();
        if ((isAnswer || isFree) && problem.Derivatives.HasCurvature)
            flatness.Find(steps.Staleness, size, flat);

        // Nothing can better a solution of equations, and a new start is unlikely to better a sum of squares that has vanished.
        (bool isEquations, bool hasVanished) = (!isFree && point.HasZeroGradient, point.F >= T.Zero && point.F < Terms<T>.RoundingShare * size);
        (int idle, int astray) = (plateau.Idle.Count, FindAstray(out int strays));
        if (isFree && !hasVanished)
            plateau.Include(flat);

        T? fall = plateau.Idle.Count == 0 || isEquations || !settings.Uses(Heuristic.PlateauProbe) ? null : point.Residuals.LargestMultiplier < LargeMultiplier ? plateau.Search() : T.Zero;
        if (isAnswer)
            Qualify(suspects: isEquations || hasVanished ? 0 : strays + (fall is null ? 0 : idle), astray);

        bool isLower = fall > (Precision<T>.SqrtEpsilon * size) + (Terms<T>.RoundingShare * T.Abs(point.F));
        bool isValley = isFree && best.IsFromThisRun && (astray >= 0 || (flat.Count > 0 && !standing.HasArrived && !hasVanished));
        bool starts = (isLower && escapes++ < MostEscapes && restart.TryBegin(Strategy.PastPlateau, plateau.Lowest))
            || (isValley && settings.Uses(Heuristic.Mirror) && mirrors++ < MostMirrors && restart.TryBegin(Strategy.Mirrored, Mirror()))
            || TryRescale(standing);
        return starts ? Relief.NewRun : Relief.None;
    }

    /// <summary>Goes on in new units from an answer that is not resolved, or whose objective, tiny or still plainly pulled on, the steps could not follow to its end.</summary>
    private bool TryRescale(in Standing<T> standing)
    {
        bool isCoarse = best.Verdict.Pull > T.Sqrt(settings.Control.ComplementarityTolerance) * best.Verdict.ObjectiveSize;
        if (!best.Verdict.Passes || best.Improvements == rescaled || !(best.Verdict.IsUnresolved || ((best.Verdict.IsDwarfed || isCoarse) && !standing.HasArrived)))
            return false;
        rescaled = best.Improvements;
        return settings.Uses(Heuristic.Rescaling) && rescalings++ < MostRescalings && restart.TryBegin(Strategy.Rescaled, best.Point.X);
    }

    /// <summary>Counts the variables that a flat direction has led far from their units, and returns one, or −1. A barrier does that to one in a wide box, or with one bound.</summary>
    private int FindAstray(out int count)
    {
        (int astray, count) = (-1, 0);
        foreach (int j in flat)
        {
            (T value, T lower, T upper) = (T.Abs(point.V[j]), point.Bounds.Lower[j], point.Bounds.Upper[j]);
            if (value > Astray && (problem.M == 0 ? Astray * value < upper - lower : T.IsInfinity(Min(-lower, upper))))
                (astray, count) = (j, count + 1);
        }

        return astray;
    }

    /// <summary>Tells the best point what is undetermined there, and how far to doubt it.</summary>
    private void Qualify(int suspects, int astray)
    {
        best.Undetermined.Clear();
        best.Undetermined.AddRange(flat);
        best.Undetermined.AddRange(plateau.Idle);

        if (settings.Uses(Heuristic.Doubts))
            best.Doubts = (int)((long)DoubtfulRuns * suspects / problem.N);

        // The further x has run, the more its rounding would excuse.
        if (astray >= 0 && !best.HasPassedStrictly)
            best.Refuse(new(Flaw.Astray, astray, best.Point.X[astray]));
    }

    /// <summary>A valley that leaves for infinity, like that of a·(1 − exp(−kt)) with ak fixed, comes back from the other side.</summary>
    private T[] Mirror()
    {
        point.X.CopyTo(Sized(ref mirrored, problem.N));
        foreach (int j in flat)
            mirrored[j] = -mirrored[j];
        for (int j = 0; j < problem.N; j++)
        {
            T v = point.V[j], moved = T.Abs(v) > Astray ? -v / Astray : Astray * T.Abs(v) < T.One ? -(Astray * v) : mirrored[j];
            mirrored[j] = Clamp(moved * problem.Scaling.Variable[j], problem.User.Lower[j], problem.User.Upper[j]);
        }

        return mirrored;
    }
}

using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Makes the first iterate of a run: scaled, inside its bounds, evaluated, and with multipliers.</summary>
internal sealed class StartingPoint<T>(State<T> state, MultiplierFit<T> fit)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double FirstTau = 0.1;
    private const int NearbyTries = 12;

    // A warm start's τ is this share of its squared error, within these limits.
    private const double WarmShare = 1e-3;
    private static readonly T LeastWarmTau = Precision<T>.EpsilonTo(0.65);
    private static readonly T LargestWarmTau = Precision<T>.EpsilonTo(0.4);

    private readonly ScaledProblem<T> problem = state.Problem;
    private readonly Bounds<T> bounds = state.Bounds;
    private readonly Balancing<T> balancing = new(state.Problem);
    private T[] origin = [];

    /// <summary>Why the first point tried could not be evaluated.</summary>
    public EvaluationFault Fault { get; private set; }

    public bool TryPrepare(Strategy strategy, int seed)
    {
        problem.Scaling.Reset();
        problem.Derivatives.Forget();
        origin = strategy.FromBest ? state.Best.Point!.X : problem.User.Start;
        if (strategy.Units != Units.Given)
            balancing.ScaleVariables(origin, strategy.Units == Units.Relative);
        bounds.Relaxation = strategy.Relaxes ? 0.5 * state.Control.AbsolutePrimalAccuracy : T.Zero;
        state.LoadBounds();

        T margin = strategy.IsWarm ? Precision<T>.SqrtEpsilon : Of<T>(strategy.Margin);
        if (!TryEvaluateNear(margin, strategy.Displacement, new Noise(seed)))
            return false;
        if (strategy.Units != Units.Given && !TryBalance())
            return Fail();

        state.Solver.Reset();
        state.Newton.Reset();
        state.Newton.ShiftWeights.IsEnabled = strategy.WeighsShift;
        state.Subproblem.Mode = Mode.Monotone;
        state.Subproblem.Penalty.ClearWeights();
        PlaceSlacks(margin);
        bounds.MeasureDistances(state.Point);
        if (strategy.IsWarm)
            TakeMultipliers();
        else
            GuessMultipliers();
        return true;
    }

    /// <summary>Sets each slack to its constraint's value, as far as a margin from its bounds allows.</summary>
    public void PlaceSlacks(T margin)
    {
        Iterate<T> point = state.Point;
        for (int i = 0; i < problem.M; i++)
            point.V[problem.N + i] = bounds.Inside(problem.N + i, point.C[i], margin);
        bounds.MeasureDistances(point, problem.N);
    }

    /// <summary>Moves v and z as little as it can to bring each z·distance up to τ. Returns false, with v unmoved, if it cannot evaluate there.</summary>
    public bool TryRecentre(T tau)
    {
        Iterate<T> point = state.Point, moved = state.Iterates.Trial;
        T[] direction = state.Step.V;
        Array.Clear(direction);
        ReadOnlySpan<Bound<T>> list = bounds.List;
        for (int k = 0; k < list.Length; k++)
        {
            int j = list[k].Index;
            T wanted = Min(tau / Max(point.Z[k], T.Sqrt(tau)), 0.25 * (bounds.Upper[j] - bounds.Lower[j]));
            direction[j] += list[k].Sign * AtLeast(0, wanted - point.Distance[k]);
        }

        bounds.Move(point, direction, T.One, moved);
        point.Y.CopyTo(moved.Y, 0);
        point.Z.AsSpan(0, list.Length).CopyTo(moved.Z);
        bool evaluated = problem.TryEvaluate(moved);
        if (evaluated)
            state.Iterates.Accept();
        else
            problem.TryEvaluateGradients(point);

        for (int k = 0; k < list.Length; k++)
            state.Point.Z[k] = Max(state.Point.Z[k], tau / state.Point.Distance[k]);
        state.Subproblem.Tau = tau;
        return evaluated;
    }

    /// <summary>Scales by what the first evaluation shows, and evaluates again after each change.</summary>
    private bool TryBalance()
    {
        bool TryAgain()
        {
            state.LoadBounds();
            return problem.TryEvaluate(state.Point);
        }

        return (!balancing.ScaleTinyVariables(state.Point, bounds) || TryAgain()) && (!balancing.ScaleFunctions(state.Point, bounds) || TryAgain());
    }

    /// <summary>Evaluates at the start, or failing that at the user's very point, or at ever wider random ones.</summary>
    private bool TryEvaluateNear(T margin, double displacement, Noise noise)
    {
        if (TryEvaluateAt(margin, displacement, ref noise))
            return true;

        Fail();
        if (TryEvaluateAt(Precision<T>.SqrtEpsilon, 0, ref noise))
            return true;
        for (int attempt = 0; attempt < NearbyTries; attempt++)
        {
            if (TryEvaluateAt(margin, Math.Pow(10, (attempt / 3) - 4), ref noise))
                return true;
        }

        return false;
    }

    private bool TryEvaluateAt(T margin, double displacement, ref Noise noise)
    {
        T[] v = state.Point.V;
        for (int j = 0; j < problem.N; j++)
        {
            T x = origin[j] * problem.Scaling.ToMethod(j);
            if (displacement > 0)
            {
                T reach = displacement * AtLeast(1, T.Abs(x)), low = Max(x - reach, bounds.Lower[j]), high = Min(x + reach, bounds.Upper[j]);
                x = low + (0.5 * (1 + noise.Next<T>()) * (high - low));
            }

            v[j] = bounds.Inside(j, x, margin);
        }

        return problem.TryEvaluate(state.Point);
    }

    private bool Fail()
    {
        Fault = problem.Fault;
        return false;
    }

    private void GuessMultipliers()
    {
        Iterate<T> point = state.Point;
        state.Subproblem.Tau = Of<T>(FirstTau);
        for (int k = 0; k < bounds.Count; k++)
            point.Z[k] = AtMost(1, T.One / point.Distance[k]);
        fit.Estimate();
    }

    private void TakeMultipliers()
    {
        Iterate<T> point = state.Point;
        T[] given = problem.User.StartMultipliers;
        Scaling<T> scaling = problem.Scaling;
        for (int i = 0; i < problem.M; i++)
            point.Y[i] = given[problem.N + i] * scaling.Objective / scaling.Constraint[i];

        ReadOnlySpan<Bound<T>> list = bounds.List;
        for (int k = 0; k < list.Length; k++)
            point.Z[k] = AtLeast(0, list[k].Sign * given[list[k].Index] * scaling.Objective / scaling.ToMethod(list[k].Index));

        // The further the point is from a solution, the more room the bounds must leave for the steps.
        state.MeasureResiduals();
        T error = state.Residuals.Error;
        TryRecentre(Clamp(WarmShare * error * error, LeastWarmTau, LargestWarmTau));
    }
}

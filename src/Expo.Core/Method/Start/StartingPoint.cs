using Expo.Method.Point;
using Expo.Method.Step;
using Expo.Monitoring;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Start;

/// <summary>Makes the first iterate of a run: scaled, inside its bounds, evaluated, and with multipliers.</summary>
internal sealed class StartingPoint<T>(MovablePoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton, MultiplierFit<T> fit, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double FirstTau = 0.1;
    private const int NearbyTries = 12;

    // A warm start's τ is this share of its squared error, within these limits.
    private const double WarmShare = 1e-3;
    private static readonly T LeastWarmTau = Precision<T>.EpsilonTo(0.65);
    private static readonly T LargestWarmTau = Precision<T>.EpsilonTo(0.4);

    private readonly Bounds<T> bounds = point.Bounds;
    private readonly Balancing<T> balancing = new(problem, point.Bounds);
    private T relaxation;

    /// <summary>Why the first point tried could not be evaluated.</summary>
    public EvaluationFault Fault { get; private set; }

    /// <summary>Starts near <paramref name="origin"/>, in the user's units, and returns the first τ. Null if it can evaluate no point there.</summary>
    public T? Place(Strategy strategy, ReadOnlySpan<T> origin, int seed)
    {
        bool scales = strategy.Units != Units.Given && settings.Uses(Heuristic.Scaling);
        problem.Scaling.Reset();
        problem.Derivatives.Forget();
        newton.Reset();
        if (scales)
            balancing.ScaleVariables(origin, strategy.Units == Units.Relative);
        relaxation = strategy.Relaxes ? 0.5 * settings.Control.AbsolutePrimalAccuracy : T.Zero;
        bounds.Load(problem.User, problem.Scaling, relaxation);

        T margin = strategy.IsWarm ? Precision<T>.SqrtEpsilon : Of<T>(strategy.Margin);
        if (!TryEvaluateNear(origin, margin, strategy.Displacement, new Noise(seed)) || (scales && !TryBalance()))
            return null;

        point.Trial.ObjectiveWeight = T.One;
        point.Trial.PlaceSlacks(margin, first: 0);
        return strategy.IsWarm ? TakeMultipliers() : GuessMultipliers();
    }

    private bool TryEvaluate() => point.Trial.TryEvaluateFunctions(problem) && point.Trial.TryEvaluateGradients(problem);

    /// <summary>Scales by what the first evaluation shows, and evaluates again after each change.</summary>
    private bool TryBalance()
    {
        bool TryAgain()
        {
            bounds.Load(problem.User, problem.Scaling, relaxation);
            return TryEvaluate();
        }

        bool evaluated = (!settings.Uses(Heuristic.TinyVariables) || !balancing.ScaleTinyVariables(point.Trial) || TryAgain()) && (!balancing.ScaleFunctions(point.Trial) || TryAgain());
        Fault = problem.Fault;
        return evaluated;
    }

    /// <summary>Evaluates at the start, or failing that at the user's very point, or at ever wider random ones.</summary>
    private bool TryEvaluateNear(ReadOnlySpan<T> origin, T margin, double displacement, Noise noise)
    {
        if (TryEvaluateAt(origin, margin, displacement, ref noise))
            return true;

        Fault = problem.Fault;
        bool evaluated = TryEvaluateAt(origin, Precision<T>.SqrtEpsilon, 0, ref noise);
        for (int attempt = 0; attempt < NearbyTries && !evaluated; attempt++)
            evaluated = TryEvaluateAt(origin, margin, Math.Pow(10, (attempt / 3) - 4), ref noise);
        return evaluated;
    }

    private bool TryEvaluateAt(ReadOnlySpan<T> origin, T margin, double displacement, ref Noise noise)
    {
        Span<T> v = point.Trial.V;
        for (int j = 0; j < origin.Length; j++)
        {
            T x = origin[j] * problem.Scaling.ToMethod(j);
            if (displacement > 0)
            {
                T reach = displacement * AtLeast(1, T.Abs(x)), low = Max(x - reach, bounds.Lower[j]), high = Min(x + reach, bounds.Upper[j]);
                x = low + (0.5 * (1 + noise.Next<T>()) * (high - low));
            }

            v[j] = bounds.Inside(j, x, margin);
        }

        return TryEvaluate();
    }

    private T GuessMultipliers()
    {
        Draft<T> draft = point.Trial;
        draft.Y.Clear();
        for (int k = 0; k < bounds.Count; k++)
            draft.Z[k] = AtMost(1, T.One / draft.Distance[k]);
        point.Accept();
        fit.Estimate();
        return Of<T>(FirstTau);
    }

    private T TakeMultipliers()
    {
        (Draft<T> draft, T[] given, Scaling<T> scaling) = (point.Trial, problem.User.StartMultipliers, problem.Scaling);
        for (int i = 0; i < problem.M; i++)
            draft.Y[i] = given[problem.N + i] * scaling.Objective / scaling.Constraint[i];

        ReadOnlySpan<Bound<T>> list = bounds.List;
        for (int k = 0; k < list.Length; k++)
            draft.Z[k] = AtLeast(0, list[k].Sign * given[list[k].Index] * scaling.Objective / scaling.ToMethod(list[k].Index));
        point.Accept();

        // The further the point is from a solution, the more room the bounds must leave for the steps.
        T error = point.Residuals.Error, tau = Clamp(WarmShare * error * error, LeastWarmTau, LargestWarmTau);
        point.Recentre(tau);
        return tau;
    }
}

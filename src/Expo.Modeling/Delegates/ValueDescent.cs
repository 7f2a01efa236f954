using System.Numerics.Tensors;
using Expo.Monitoring;
using Expo.Sparse;
using static System.FormattableString;

namespace Expo.Modeling.Delegates;

/// <summary>
/// Minimises a function that has only values, within bounds, in few calls: quasi-Newton steps on forward differences,
/// with a survey of the curvature now and then. Only a survey can end it, and it leaves no flat direction untried.
/// </summary>
internal sealed class ValueDescent<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Beyond this, the dense algebra outweighs the calls that it saves.</summary>
    public const int MostVariables = 200;

    // The curvature is surveyed again once the steps have cost this many times what that does.
    private const int SurveyInterval = 4;

    // A full survey is affordable if it costs no more than all calls so far, or than this.
    private const int CheapSurvey = 100;

    // From this cost on, it pays to measure doubtful noise before a survey.
    private const int DearSurvey = 20;

    // A survey counts if the noise that it assumed is within this factor of what it then implies.
    private const double NoiseLeeway = 100;

    // So many surveys in a row that lead to no clear gain are a stall.
    private const int MostIdleSurveys = 5;

    // A Newton step whose gain is within this share of its promise shrinks the gradient by that factor.
    private const double Confirmation = 0.01;
    private const double NewtonShrinking = 1000;

    // A smooth function seldom cuts a step to this share. After so many such steps, an ending needs a second opinion.
    private const double Stumble = 1e-4;
    private const int StumblesAtKink = 3;

    // The last gradient is measured to fourth order if its error may be this many times the tolerance.
    private const double CoarseGradient = 10;

    private static readonly (Status, string) Unconfirmed = (
        Status.StepTooSmall,
        "This is the best point found, but slopes cannot confirm it: the function may have a kink, a jump or the edge of its domain here. Smooth it, add bounds, or write it as a model with Abs and Max.");

    private readonly Supervisor<T> supervisor;
    private readonly T tolerance;
    private readonly Box<T> box;
    private readonly Sampler<T> sampler;
    private readonly LocalModel<T> model;
    private readonly ValueSearch<T> search;
    private readonly T firstValue;
    private readonly int freeCount, surveyCost;

    // The directions along which the function was found not to change.
    private readonly List<T[]> level = [];
    private T[] x;
    private T f;

    // The next step with the gain that it promises, and the last one with its multiple.
    private (T[] Step, T Gain) plan;
    private (T[] Step, T Multiple) last = ([], T.Zero);
    private (int Calls, T Value, int IdleCount) survey = (0, T.PositiveInfinity, 0);
    private Knowledge knowledge;
    private int stumbles;

    // Whether the function has shown that one Newton step may not settle it.
    private bool isWary;

    /// <param name="function">The function, which counts its own calls.</param>
    /// <param name="box">The bounds, and a start within them.</param>
    /// <param name="value">The value at the start, which is finite.</param>
    /// <param name="supervisor">The limits and the log.</param>
    public ValueDescent(Func<T[], T> function, Box<T> box, T value, Supervisor<T> supervisor)
    {
        (this.supervisor, tolerance, this.box, sampler) = (supervisor, supervisor.Control.DualTolerance, box, new(function, box));
        (x, f, firstValue, plan) = (box.Start, value, value, ([], T.Abs(value)));
        (model, search) = (new(sampler, x, f), new(sampler, supervisor.Control.UnboundedObjective));
        freeCount = Enumerable.Range(0, box.Count).Count(j => !box.IsFixed(j));
        surveyCost = freeCount * (freeCount + 3) / 2;
    }

    private enum Knowledge
    {
        Differenced,
        Surveyed,

        /// <summary>Surveyed well enough to end on.</summary>
        Thorough,
    }

    public T[] X => x;

    public T Value => f;

    /// <summary>The multipliers of the bounds.</summary>
    public T[] Z => [.. model.Gradient.Select((g, j) => (x[j] == box.Lower[j] && g > T.Zero) || (x[j] == box.Upper[j] && g < T.Zero) ? g : T.Zero)];

    public T DualInfeasibility => Scalar.MaxNorm<T>([.. model.Gradient.Zip(Z, (g, z) => g - z)]) / T.Max(T.One, Scalar.MaxNorm<T>(model.Gradient));

    // What gain is left is lost in the noise, or the tolerance is met.
    private bool IsSettled => plan.Gain <= sampler.Clearance * sampler.Noise || Meets(tolerance);

    // The answer lies among the points of a survey, or so close that one Newton step should meet the tolerance.
    private bool IsNear => plan.Gain <= sampler.Aim || Meets(T.Min(NewtonShrinking * tolerance, T.Sqrt(tolerance)));

    private bool IsUnbounded => f <= supervisor.Control.UnboundedObjective
        || (Scalar.MaxNorm<T>(x) >= T.Max(supervisor.Control.Infinity, Scalar.MaxNorm<T>(box.Start) / tolerance) && plan.Gain > tolerance * (firstValue - f));

    public (Status Status, string Message) Solve()
    {
        Report(T.NaN);
        for (bool isSound = TrySurvey(isFull: false); isSound && !IsUnbounded;)
        {
            bool isClose = IsSettled || (IsNear && !isWary), canEnd = isClose && knowledge == Knowledge.Thorough;
            bool hasMoved = isClose ? canEnd && TryLeaveFlat() : TryStep();
            if (canEnd && !hasMoved && model.HasDoubts && !Meets(tolerance) && !model.IsSmooth(x, f))
            {
                isSound = sampler.MeasureNoise(x, f, model.Curvature.Diagonal) && TryReview(hasFailed: false);
            }
            else if (canEnd && !hasMoved)
            {
                if (TryFinish())
                    return model.HasDoubts && stumbles >= StumblesAtKink && TrySimplex() ? Unconfirmed : Describe();
                isWary = true;
            }
            else if (isClose || !hasMoved || supervisor.FunctionEvaluations - survey.Calls >= SurveyInterval * surveyCost || !TryDifference())
            {
                isSound = TryReview(hasFailed: !isClose && !hasMoved);
            }

            if (hasMoved)
                Report(DualInfeasibility);
        }

        if (IsUnbounded)
            return (Status.Unbounded, Invariant($"The function has fallen to {f:G3} and is still falling; add bounds, or check its sign."));

        TrySimplex();
        return Unconfirmed;
    }

    // Returns whether it gained much.
    private bool TrySimplex()
    {
        T goal = f - T.Max(sampler.Clearance * sampler.Noise, tolerance * T.Abs(f));
        new Simplex<T>(sampler, (point, value) => (x, f) = (point, value)).Improve(x, f);
        return f < goal;
    }

    private (Status, string) Describe() =>
        level.Count > 0 && level.Count == freeCount && f == firstValue ? (Status.StepTooSmall, "The function has the same value at every point that was tried; start where it varies.")
        : level.Count > 0 ? (Status.Solved, $"A minimum was found, but the function does not determine {string.Join(", ", level.SelectMany(Moved).Distinct().Order().Select(j => Invariant($"x[{j}]")))}.")
        : sampler.IsNoisy ? (Status.Solved, Invariant($"A minimum was found, as closely as the function's noise of about {sampler.Noise:G1} allows."))
        : (Status.Solved, "A minimum was found.");

    private IEnumerable<int> Moved(T[] direction) =>
        Enumerable.Range(0, x.Length).Where(j => T.Abs(direction[j]) * box.Reach(x, direction) > Confirmation * box.Size(j, x[j]));

    // A small gradient counts only if the gain is small in any units too.
    private bool Meets(T accuracy) => DualInfeasibility <= accuracy && plan.Gain <= accuracy * T.Max(T.Abs(f), accuracy * (firstValue - f));

    private T ExpectNoise()
    {
        sampler.Expect(x, f, model.Gradient, model.Curvature.Diagonal, T.Max(firstValue - f, plan.Gain));
        return sampler.Noise;
    }

    private void Plan()
    {
        T[] d = model.Curvature.Step(x, model.Gradient);

        // At the least within the bounds dᵀBd ≤ −gᵀd, which rounding in an ill-conditioned B can hide.
        T fall = -TensorPrimitives.Dot<T>(model.Gradient, d);
        plan = (d, fall - (0.5 * T.Min(fall, TensorPrimitives.Dot<T>(d, model.Curvature.Times(d)))));
        ExpectNoise();
    }

    // Surveys the point, after measuring the noise if that is in doubt. False if surveys get nowhere.
    private bool TryReview(bool hasFailed)
    {
        T noise = ExpectNoise();
        (survey.IdleCount, survey.Value) = (f < survey.Value - (sampler.Clearance * noise) ? 0 : survey.IdleCount + 1, f);
        bool hasCancelled = T.Abs(f) < Precision<T>.SqrtEpsilon * (firstValue - f);
        if ((hasFailed && knowledge != Knowledge.Differenced) || sampler.IsOutdatedAt(f) || (hasCancelled && !sampler.KnowsNoiseAt(f) && (hasFailed || surveyCost > DearSurvey)))
            sampler.MeasureNoise(x, f, model.Curvature.Diagonal);
        return survey.IdleCount <= MostIdleSurveys && TrySurvey(isFull: surveyCost <= Math.Max(CheapSurvey, supervisor.FunctionEvaluations));
    }

    private bool TrySurvey(bool isFull)
    {
        (T assumed, bool isFirst) = (ExpectNoise(), supervisor.HessianEvaluations++ == 0);
        if (!model.TrySurvey(x, f, isFull))
            return false;

        survey.Calls = supervisor.FunctionEvaluations;
        Plan();

        // Weak curvature is resolved only by a second survey, along the directions that the first one found.
        bool isWeak = model.WeakDirections.Count > 0, isResolved = !isWeak || knowledge != Knowledge.Differenced || Meets(tolerance);
        bool isConsistent = T.IsZero(plan.Gain) || (assumed <= NoiseLeeway * sampler.Noise && sampler.Noise <= NoiseLeeway * assumed);
        knowledge = model.IsCornered || (!isFirst && isResolved && isConsistent) ? Knowledge.Thorough : Knowledge.Surveyed;
        isWary |= isWeak && IsNear;
        supervisor.Log.Decision(Invariant($"A survey after {survey.Calls} calls promises {plan.Gain:G2}, with noise of {sampler.Noise:G2}."));
        return true;
    }

    private bool TryDifference()
    {
        T[] before = model.Gradient;
        ExpectNoise();
        supervisor.GradientEvaluations++;
        if (!model.TryDifference(x, f))
            return false;

        knowledge = Knowledge.Differenced;
        model.Curvature.Update(last.Step, [.. model.Gradient.Zip(before, (now, then) => now - then)]);
        Plan();
        return true;
    }

    private bool TryStep()
    {
        (T Multiple, T Value) found = search.Descend(x, f, plan.Step, TensorPrimitives.Dot<T>(model.Gradient, plan.Step));
        stumbles += found.Multiple < Stumble && plan.Gain > sampler.Aim ? 1 : 0;
        return TryMove(plan.Step, found);
    }

    // Where Newton's steps have been slow, the next one may lead over a point of inflection.
    private bool TryLeaveFlat()
    {
        level.Clear();
        foreach (T[] direction in isWary && plan.Gain > sampler.Aim ? [.. model.WeakDirections, plan.Step] : model.WeakDirections)
        {
            (T multiple, T value, bool isLevel) = search.Explore(x, f, direction, negligible: tolerance * T.Min(T.One, tolerance * (firstValue - f)));
            if (TryMove(direction, (multiple, value)))
                return true;
            if (isLevel)
                level.Add(direction);
        }

        return false;
    }

    private bool TryMove(T[] direction, (T Multiple, T Value) found)
    {
        if (T.IsZero(found.Multiple))
            return false;

        supervisor.PermitIteration();
        supervisor.CountIteration();
        T[] next = box.Move(x, direction, found.Multiple);
        (last, x, f) = (([.. next.Zip(x, (now, then) => now - then)], T.Abs(found.Multiple)), next, found.Value);
        return true;
    }

    // The survey's own Newton step may be too short for values to confirm, but it brings x much closer.
    private bool TryFinish()
    {
        bool isSettled = IsSettled;
        if (!TryLastStep(mustConfirm: !isSettled))
            return isSettled;

        T error = Enumerable.Range(0, x.Length).Max(j => T.Sqrt(sampler.Noise * model.Curvature.Diagonal(j))) / sampler.Clearance;
        if (error > CoarseGradient * tolerance && sampler.Clearance > LocalModel<T>.SharpStride)
        {
            model.Sharpen(x);
            Plan();
            if (plan.Gain <= sampler.BendNoise)
                TryLastStep(mustConfirm: false);
        }

        return true;
    }

    private bool TryLastStep(bool mustConfirm)
    {
        T[] next = box.Move(x, plan.Step, T.One);
        if (box.Reach(x, plan.Step) < T.One || next.AsSpan().SequenceEqual(x))
            return false;

        T value = sampler.At(next);
        if (!((mustConfirm ? T.Abs(f - value - plan.Gain) - (Confirmation * plan.Gain) : value - f) <= sampler.BendNoise))
            return false;

        (x, f) = (next, value);
        TensorPrimitives.Add<T>(model.Gradient, model.Curvature.Times(plan.Step), model.Gradient);
        return true;
    }

    private void Report(T dual) => supervisor.Report(
        new() { Iteration = supervisor.Iterations, Objective = f, DualInfeasibility = dual, StepLength = last.Multiple, Seconds = supervisor.Clock.Seconds, X = x },
        new(T.Zero, T.Zero, T.Zero, "Values"));
}

using Expo.Modeling.Routines;

namespace Expo.Modeling.Fitting;

/// <summary>Minimises a fit's cost under its constraints, if it has any, by the method of multipliers.</summary>
internal sealed class ConstrainedFit<T>(FitObjective<T> plain, FitConstraint<T>[] constraints, FitPoint<T> point)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The rows start so many times as stiff as the data, and stiffen by that factor after a round that leaves more than this share of the error.
    private const double Stiffness = 10;
    private const double SlowRound = 0.05;
    private const int MostRounds = 40;

    // Rows that are stiffer than this drown the data, so constraints that still fail cannot be met.
    private static readonly T MostStiffness = Sparse.Precision<T>.EpsilonTo(-0.5);

    private readonly FitSearch<T> search = new(plain, point);

    /// <summary>The constraints with their last multipliers; null if none was needed.</summary>
    public ConstraintRows<T>? Rows { get; private set; }

    /// <inheritdoc cref="FitSearch{T}.Steps"/>
    public List<int> Steps => search.Steps;

    /// <inheritdoc cref="FitSearch{T}.HasLeftStart"/>
    public bool HasLeftStart => search.HasLeftStart;

    /// <summary>Moves the point from its parameters to the best fit.</summary>
    public Outcome<T> Solve()
    {
        (T[] start, Rows) = (constraints.Length == 0 ? [] : [.. point.P], null);
        Outcome<T> outcome = search.Solve();
        if (constraints.Length == 0 || !point.IsUsable || (outcome.Status == Status.Solved && IsUnconstrained()))
            return outcome;

        // The fit without constraints is the better start as a rule, but the user's may be on the side that the constraints choose.
        outcome = Enforce(Rows = new(constraints, plain.Box), point);
        if (!plain.Supervisor.MayRestart)
            return outcome;

        plain.Supervisor.Restarts++;
        var second = new ConstraintRows<T>(constraints, plain.Box);
        var other = new FitPoint<T>(start.Length);
        start.CopyTo(other.P, 0);
        Outcome<T> otherOutcome = Enforce(second, other);
        bool prevails = otherOutcome.Status == Status.Solved ? outcome.Status != Status.Solved || other.IsBetterThan(point) : !point.IsUsable;
        if (prevails)
            other.CopyTo(point);
        Rows = prevails ? second : Rows;
        return prevails ? otherOutcome : outcome;
    }

    /// <summary>Follows a fit to its new place under another robust loss, whose influence is in proportion to its scale.</summary>
    public Outcome<T> Follow(LossFunction<T> loss)
    {
        Rows?.ScaleMultipliers(loss.Scale / plain.Loss.Scale);
        plain.Loss = loss;
        if (Rows is null && search.Follow() is var outcome && IsUnconstrained())
            return outcome;
        return Enforce(Rows ??= new(constraints, plain.Box), point, isNear: true);
    }

    private bool IsUnconstrained() => constraints.Length == 0 || new ConstraintRows<T>(constraints, plain.Box).ActiveGradients(point.P).Count == 0;

    // Leaves the point measured without the rows.
    private Outcome<T> Enforce(ConstraintRows<T> rows, FitPoint<T> at, bool isNear = false)
    {
        var rounds = new FitSearch<T>(plain.With(rows), at);
        Outcome<T> outcome = default;
        (T stiffness, T lastError) = (Scalar.Of<T>(Stiffness), T.PositiveInfinity);
        plain.Evaluate(at);
        for (int round = 0; round < MostRounds && stiffness <= MostStiffness; round++)
        {
            rows.Weigh(at, stiffness);
            outcome = round == 0 && !isNear ? rounds.Solve() : rounds.Follow();
            (bool isUsable, T noise) = (at.IsUsable, at.Noise);
            plain.Evaluate(at);
            T error = rows.UpdateMultipliers(at.P);
            if (!isUsable || error <= T.Max(new Convergence<T>(plain, plain.Supervisor.Control).Goal(at), 4 * noise))
                return outcome;

            (stiffness, lastError) = (error / stiffness > SlowRound * lastError ? Stiffness * stiffness : stiffness, error / stiffness);
        }

        bool holds = !rows.Violated(at.P).Any();
        Accuracy<T> accuracy = outcome.Accuracy with { MeetsTest = false, IsFeasible = holds, IsUsable = holds, Flaw = holds ? Flaw.Multipliers : Flaw.None };
        return outcome with { Stop = holds ? StopReason.Stalled : StopReason.Infeasible, Accuracy = Judge<T>.Assess(accuracy, plain.Supervisor.Control) };
    }
}

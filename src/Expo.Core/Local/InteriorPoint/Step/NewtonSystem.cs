namespace Expo.Local.InteriorPoint.Step;

/// <summary>
/// The Newton equations of the subproblem at the current point, with z and the slacks eliminated, for any gradient (qx, qs) and any ρ:
/// <code>
/// [ H + Σx + δM    Jᵀ        ] [  Δx ]     [ qx         ]
/// [ J             −D − Σs⁻¹  ] [ −Δy ] = − [ ρ + qs/Σs  ]
/// </code>
/// </summary>
internal sealed class NewtonSystem<T>(CurrentPoint<T> point, DerivativeSource<T> derivatives, IKktSolver<T> solver)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Stands in for Σs of a constraint without bounds. In single precision too it must let a step reach infinity.
    private static readonly T LeastStiffness = AtMost(1e-20, Precision<T>.Epsilon * Precision<T>.Epsilon);

    // Below this Σs⁻¹, the slacks' steps keep most of their digits.
    private static readonly T LooseInverse = Precision<T>.EpsilonTo(-0.375);

    // The proximal term over the forces. With it, their rounding moves x by a small share of its size, where nothing else holds it.
    private static readonly T Proximity = 16 * Precision<T>.Epsilon;

    private readonly int n = point.Bounds.N, m = point.Bounds.M;
    private readonly T[] sigma = new T[point.V.Length], regularisation = new T[point.Y.Length];

    // Σs⁻¹, and zero for an equality.
    private readonly T[] slackInverse = new T[point.Y.Length];
    private T[] jacobianStep = [];
    private bool hasLooseSlack;
    private Move<T>? spare;

    /// <summary>The floors put under D, one after the other, when the constraints' rows are numerically dependent.</summary>
    public static T[] RegularisationFloors { get; } = [T.Zero, Precision<T>.EpsilonTo(0.7), Precision<T>.SqrtEpsilon];

    /// <summary>D, as last factorised.</summary>
    public ReadOnlySpan<T> DualRegularisation => regularisation;

    /// <summary>Σ, as last set.</summary>
    public ReadOnlySpan<T> Barrier => sigma;

    /// <summary>Room for a solve beside the step's own. Every part may use it, so it keeps nothing from one call of a part to the next.</summary>
    public Move<T> Spare => spare ??= new(n, m);

    /// <summary>Whether the last factorisation succeeded without a shift.</summary>
    public bool HoldsExactFactors { get; private set; }

    /// <inheritdoc cref="IKktSolver{T}.KnowsInertia"/>
    public bool KnowsInertia => solver.KnowsInertia;

    public void Reset()
    {
        HoldsExactFactors = false;
        solver.Reset();
    }

    public bool TryIncreaseStability() => solver.TryIncreaseStability();

    public void NoteShift(T delta) => solver.NoteShift(delta);

    /// <summary>Sets Σ = z/distance, with the proximal term; or, to ignore the bounds, Σx = 0 and Σs = 1.</summary>
    public void SetBarrier(bool weighsBounds = true)
    {
        Span<T> stiffness = sigma;
        stiffness.Clear();
        ReadOnlySpan<Bound<T>> list = weighsBounds ? point.Bounds.List : [];
        Unchecked<T> z = new(point.Z), inverse = new(point.InverseDistance), sums = new(stiffness);
        for (int k = 0; k < list.Length; k++)
            sums[list[k].Index] += z[k] * inverse[k];
        if (!weighsBounds)
            stiffness[n..].Fill(T.One);
        else if (m > 0)
            AddProximalTerm();

        int wide = Wide<T>.Reach(m);
        if (wide > 0)
            SetSlackInverse<Wide<T>>(0, wide);
        SetSlackInverse<Narrow<T>>(wide, m);
        hasLooseSlack = MaxNorm<T>(slackInverse) > LooseInverse;
    }

    /// <summary>Factorises with D from a penalty, or zero without one, but at least a floor. Empty weights are M = I.</summary>
    public KktOutcome Factorize(Penalty<T>? penalty, T floor, T delta, ReadOnlySpan<T> weights = default)
    {
        floor = floor > T.Zero ? Max(floor, solver.LeastFloor) : T.Zero;
        Span<T> diagonal = solver.Diagonal;
        if (penalty is { } given)
            given.SetRegularisation(point.Y, regularisation);
        else
            Array.Clear(regularisation);

        (int variables, int constraints) = (Wide<T>.Reach(n), Wide<T>.Reach(m));
        if (variables + constraints > 0)
            SetDiagonal<Wide<T>>((0, variables), (0, constraints), floor, delta, weights, diagonal);
        SetDiagonal<Narrow<T>>((variables, n), (constraints, m), floor, delta, weights, diagonal);
        point.Bounds.SetFixed(diagonal, T.One);

        KktOutcome outcome = solver.Factorize();
        HoldsExactFactors = outcome == KktOutcome.Success && delta == T.Zero;
        return outcome;
    }

    /// <inheritdoc cref="IKktSolver{T}.Order"/>
    public void Order() => solver.Order();

    /// <summary>Replaces a gradient, given in the move's V, by Δv and Δy, with the last factorisation. An empty ρ is zero.</summary>
    public KktOutcome Solve(ReadOnlySpan<T> rho, Move<T> move)
    {
        // The system is solved in place, for (−Δx, Δy), and meanwhile qs waits in y.
        Span<T> x = move.X, s = move.V.AsSpan(n), y = move.Y;
        int wide = Wide<T>.Reach(m);
        point.Bounds.ClearFixed(x);
        if (wide > 0)
            EliminateSlacks<Wide<T>>(0, wide, rho, s, y);
        EliminateSlacks<Narrow<T>>(wide, m, rho, s, y);

        KktOutcome outcome = solver.Solve(move.V);
        VectorLoops.Negate(x);
        point.Bounds.ClearFixed(x);
        if (wide > 0)
            RecoverSlacks<Wide<T>>(0, wide, s, y);
        RecoverSlacks<Narrow<T>>(wide, m, s, y);
        if (hasLooseSlack)
            FollowConstraints(rho, move);
        return outcome;
    }

    /// <summary>‖y‖∞ stands for forces that cancel. In single precision that would outweigh the weak curvature of a fine grid, so their sizes count.</summary>
    private void AddProximalTerm()
    {
        ReadOnlySpan<T> x = point.X, force = point.ConstraintForce, levels = point.Rounding.OfColumns;
        T multiplier = Precision<T>.HasFewDigits ? T.Zero : point.Residuals.LargestMultiplier;
        for (int j = 0; j < x.Length; j++)
            sigma[j] += (point.Rounding.Exists ? levels[j] : Proximity * Max(T.Abs(force[j]), multiplier)) / AtLeast(1, T.Abs(x[j]));
    }

    private void SetSlackInverse<TPack>(int first, int end)
        where TPack : struct, IPack<TPack, T>
    {
        ReadOnlySpan<T> lower = point.Bounds.Lower, upper = point.Bounds.Upper;
        for (int i = first; i < end; i += TPack.Count)
        {
            TPack low = TPack.Load(lower, n + i), high = TPack.Load(upper, n + i);
            (TPack.AreEqual(low, high)
                ? default
                : TPack.IfLess(low, high, TPack.Of(T.One) / TPack.Max(TPack.Load(sigma, n + i), TPack.Of(LeastStiffness)))).Store(slackInverse, i);
        }
    }

    private void SetDiagonal<TPack>(
        (int First, int End) variables, (int First, int End) constraints, T floor, T delta, ReadOnlySpan<T> weights, Span<T> diagonal)
        where TPack : struct, IPack<TPack, T>
    {
        for (int j = variables.First; j < variables.End; j += TPack.Count)
            (TPack.Load(sigma, j) + (weights.IsEmpty ? TPack.Of(delta) : TPack.Of(delta) * TPack.Load(weights, j))).Store(diagonal, j);
        for (int i = constraints.First; i < constraints.End; i += TPack.Count)
        {
            TPack floored = TPack.Max(TPack.Load(regularisation, i), TPack.Of(floor));
            floored.Store(regularisation, i);
            (-floored - TPack.Load(slackInverse, i)).Store(diagonal, n + i);
        }
    }

    private void EliminateSlacks<TPack>(int first, int end, ReadOnlySpan<T> rho, Span<T> s, Span<T> y)
        where TPack : struct, IPack<TPack, T>
    {
        for (int i = first; i < end; i += TPack.Count)
        {
            TPack gradient = TPack.Load(s, i);
            ((rho.IsEmpty ? default : TPack.Load(rho, i)) + (gradient * TPack.Load(slackInverse, i))).Store(s, i);
            gradient.Store(y, i);
        }
    }

    private void RecoverSlacks<TPack>(int first, int end, Span<T> s, Span<T> y)
        where TPack : struct, IPack<TPack, T>
    {
        for (int i = first; i < end; i += TPack.Count)
        {
            TPack dy = TPack.Load(s, i);
            (-(dy + TPack.Load(y, i)) * TPack.Load(slackInverse, i)).Store(s, i);
            dy.Store(y, i);
        }
    }

    /// <summary>Where Σs is small, Δs = −(qs + Δy)/Σs loses digits, and the linearised constraint gives it instead.</summary>
    private void FollowConstraints(ReadOnlySpan<T> rho, Move<T> move)
    {
        Span<T> s = move.V.AsSpan(n), y = move.Y, product = Sized(ref jacobianStep, m);
        derivatives.MultiplyJacobian(move.X, product);
        for (int i = 0; i < s.Length; i++)
        {
            if (slackInverse[i] > T.One)
                s[i] = product[i] + (rho.IsEmpty ? T.Zero : rho[i]) + (regularisation[i] * y[i]);
        }
    }
}

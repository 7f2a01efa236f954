namespace Expo.Linear;

/// <summary>
/// Solves the Newton system by preconditioned MINRES (Paige and Saunders 1975). The first Lanczos
/// vectors are kept, within a fixed budget, and later ones are orthogonalised against them. The Lanczos
/// matrix has no more negative eigenvalues than the system, so more than m prove negative curvature.
/// </summary>
internal sealed class KrylovKktSolver<T> : IKktSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The entries of kept vectors, whatever the order: memory stays linear in n + m.
    private const int BasisBudget = 1 << 17;
    private const int MostRounds = 3;

    private static readonly T Target = Precision<T>.EpsilonTo(0.7);
    private static readonly T Usable = Of<T>(1e-3);

    private readonly KktOperator<T> system;
    private readonly Supervisor<T> supervisor;
    private readonly int order;
    private readonly int negativeAllowed;
    private readonly int basisCapacity;
    private readonly T[] basis;
    private readonly T[] preconditionedBasis;
    private readonly T[] rightSide;
    private readonly T[] preconditioned;
    private readonly T[] lanczos;
    private T[] previous;
    private T[] current;
    private T[] next;
    private T[] direction;
    private T[] lastDirection;

    public KrylovKktSolver(ScaledProblem<T> problem, Supervisor<T> supervisor)
    {
        (system, this.supervisor, order, negativeAllowed) = (new(problem), supervisor, problem.N + problem.M, problem.M);
        basisCapacity = Math.Min(order, BasisBudget / order);
        (basis, preconditionedBasis) = (new T[basisCapacity * order], new T[basisCapacity * order]);
        (rightSide, preconditioned, lanczos) = (new T[order], new T[order], new T[order]);
        (previous, current, next, direction, lastDirection) = (new T[order], new T[order], new T[order], new T[order], new T[order]);
    }

    public Span<T> Diagonal => system.Diagonal;

    public T LeastFloor => T.Zero;

    public KktOutcome Factorize()
    {
        Phase interrupted = supervisor.Clock.Enter(Phase.Factorize);
        system.Equilibrate();
        supervisor.Clock.Leave(interrupted);
        return KktOutcome.Success;
    }

    public KktOutcome Solve(Span<T> vector)
    {
        Phase interrupted = supervisor.Clock.Enter(Phase.Solve);
        KktOutcome outcome = SolveInRounds(vector);
        supervisor.Clock.Leave(interrupted);
        return outcome;
    }

    public bool TryIncreaseStability() => false;

    public void NoteShift(T delta)
    {
    }

    public void Widen()
    {
    }

    public void Reset()
    {
    }

    private KktOutcome SolveInRounds(Span<T> solution)
    {
        solution.CopyTo(rightSide);
        solution.CopyTo(current);
        solution.Clear();
        T first = PreconditionedNorm(current), norm = first;
        for (int round = 0; round < MostRounds && norm > Target * first; round++)
        {
            if (!TryMinimiseResidual(solution, norm, Target * first))
                return KktOutcome.NegativeCurvature;

            system.Multiply(solution, current);
            TensorPrimitives.Subtract(rightSide, current, current);
            (T before, norm) = (norm, PreconditionedNorm(current));
            if (norm > 0.1 * before)
                break;
        }

        return norm <= Usable * first ? KktOutcome.Success : T.IsFinite(norm) ? KktOutcome.Inaccurate : KktOutcome.Breakdown;
    }

    private T PreconditionedNorm(T[] v)
    {
        system.Precondition(v, preconditioned);
        return T.Sqrt(T.Abs(TensorPrimitives.Dot<T>(v, preconditioned)));
    }

    /// <summary>Adds to the solution the correction for the residual in <see cref="current"/>. False on negative curvature.</summary>
    private bool TryMinimiseResidual(Span<T> solution, T norm, T goal)
    {
        Array.Clear(previous);
        Array.Clear(direction);
        Array.Clear(lastDirection);
        T beta = norm, offDiagonal = T.Zero, pivot = T.One, largest = T.Zero;
        T cosine = T.One, sine = T.Zero, lastCosine = T.One, lastSine = T.Zero;
        long steps = basisCapacity == order ? order : Math.Min(4L * order, 2000 + (order / 4));
        for (int k = 0, negatives = 0; k < steps && T.Abs(norm) > goal; k++)
        {
            supervisor.CheckInterruptions();
            T alpha = ExtendBasis(k, beta, offDiagonal);
            beta = PreconditionedNorm(current);
            largest = Max(largest, T.Abs(alpha) + beta);

            // The pivots of the Lanczos matrix, lifted clear of rounding, count its negative eigenvalues.
            pivot = alpha + (10 * Precision<T>.Epsilon * largest) - (offDiagonal * offDiagonal / pivot);
            if (pivot < T.Zero && ++negatives > negativeAllowed && (negativeAllowed == 0 || k < basisCapacity))
                return false;

            // The last two rotations, then a new one, reduce the new column to (second, first, diagonal).
            T second = lastSine * offDiagonal, rotated = lastCosine * offDiagonal;
            T first = (cosine * rotated) + (sine * alpha), remainder = (cosine * alpha) - (sine * rotated);
            T diagonal = T.Hypot(remainder, beta);
            if (!(diagonal > T.Zero))
                break;

            (lastCosine, lastSine, cosine, sine) = (cosine, sine, remainder / diagonal, beta / diagonal);
            (direction, lastDirection) = (lastDirection, direction);
            T length = cosine * norm, inverse = T.One / diagonal;
            for (int j = 0; j < order; j++)
            {
                direction[j] = (lanczos[j] - (first * lastDirection[j]) - (second * direction[j])) * inverse;
                solution[j] += length * direction[j];
            }

            (norm, offDiagonal) = (-sine * norm, beta);
            if (beta <= Precision<T>.Epsilon * largest)
                break;
        }

        return true;
    }

    /// <summary>One Lanczos step: normalises the current vector, replaces it by the next, and returns α.</summary>
    private T ExtendBasis(int k, T beta, T offDiagonal)
    {
        TensorPrimitives.Divide(current, beta, current);
        TensorPrimitives.Divide(preconditioned, beta, lanczos);
        if (k < basisCapacity)
        {
            current.CopyTo(basis.AsSpan(k * order));
            lanczos.CopyTo(preconditionedBasis.AsSpan(k * order));
        }

        system.Multiply(lanczos, next);
        TensorPrimitives.MultiplyAdd(previous, -offDiagonal, next, next);
        T alpha = TensorPrimitives.Dot<T>(lanczos, next);
        TensorPrimitives.MultiplyAdd(current, -alpha, next, next);
        for (int kept = 0; kept <= k && k < basisCapacity; kept++)
        {
            T overlap = TensorPrimitives.Dot<T>(preconditionedBasis.AsSpan(kept * order, order), next);
            TensorPrimitives.MultiplyAdd(basis.AsSpan(kept * order, order), -overlap, next, next);
        }

        (previous, current, next) = (current, next, previous);
        return alpha;
    }
}

namespace Expo;

/// <summary>
/// A limited-memory BFGS matrix in place of the Hessian, with Powell's damping, unrolled as
/// B = σI + Σ (aaᵀ − bbᵀ) (Nocedal and Wright 2006, §7.2). Each a and b is one more row of the
/// Newton system, with pivot −1 or 1, so the system stays sparse.
/// </summary>
internal sealed class QuasiNewtonDerivatives<T> : MatrixDerivatives<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double DampingShare = 0.2;

    // Over a step this short, what earlier steps showed of the Hessian's size still holds, but for this factor.
    private const double ShortStep = 1e-4;
    private const double TermsMemory = 0.9;

    // Over a shorter step the gradient changes mostly by its rounding.
    private static readonly T LeastStep = Precision<T>.EpsilonTo(0.75);

    private readonly int n;
    private readonly int memory;
    private readonly T[][] steps;
    private readonly T[][] changes;
    private readonly T[] previousX;
    private readonly T[] previousG;
    private readonly T[] previousJacobian;
    private readonly T[] force;
    private readonly T[] image;
    private readonly T[] secantTerms;
    private bool hasPrevious, areTermsLocal;
    private int pairs;
    private T sigma;

    public QuasiNewtonDerivatives(UserProblem<T> user, Scaling<T> scaling, Supervisor<T> supervisor, Coordinates jacobian, int memory)
        : base(user, scaling, supervisor, jacobian, Bordered(user.N, user.M, memory))
    {
        (n, this.memory) = (user.N, memory);

        // One pair more than the memory: the newest is built there before it displaces the oldest.
        steps = [.. Enumerable.Range(0, memory + 1).Select(_ => new T[user.N])];
        changes = [.. Enumerable.Range(0, memory + 1).Select(_ => new T[user.N])];
        (previousX, previousG, force, image) = (new T[n], new T[n], new T[n], new T[n]);
        (previousJacobian, secantTerms) = (new T[jacobian.Count], new T[n]);
    }

    public override bool HasCurvature => false;

    public override bool HasLocalTerms => areTermsLocal;

    public override int BorderRows => 2 * memory;

    /// <summary>The number of pairs to keep: many where they are cheap.</summary>
    public static int MemoryFor(int n, bool spaceCritical) => spaceCritical ? 4 : Math.Clamp(20_000 / n, 6, 24);

    public override void Forget()
    {
        (hasPrevious, areTermsLocal, pairs, sigma) = (false, false, 0, T.One);
        Array.Clear(secantTerms);
    }

    public override void HessianDiagonal(Span<T> diagonal)
    {
        for (int j = 0; j < n; j++)
            diagonal[j] = secantTerms[j] == T.Zero ? T.Zero : secantTerms[j] / AtLeast(1, T.Abs(previousX[j]) / Scaling.Variable[j]);
    }

    /// <summary>B says little of H's entries, but a short step s that changes the gradient by d shows that |H|·|x| ≥ |d| / maxⱼ|sⱼ/xⱼ|.</summary>
    public override void HessianTerms(ReadOnlySpan<T> v, Span<T> terms)
    {
        for (int j = 0; j < n; j++)
            terms[j] = secantTerms[j] == T.Zero
                ? T.Zero
                : secantTerms[j] * AtMost(1, T.Abs(v[j] * Scaling.Variable[j]) / Max(T.Abs(previousX[j]), Precision<T>.Smallest));
    }

    public override EvaluationFault? EvaluateSecond(ReadOnlySpan<T> x, ReadOnlySpan<T> g, ReadOnlySpan<T> y, T weight)
    {
        if (hasPrevious)
            AddPair(x, g, y, weight);

        x.CopyTo(previousX);
        g.CopyTo(previousG);
        JacobianValues.CopyTo(previousJacobian);
        hasPrevious = true;
        Unroll();
        return null;
    }

    public override void ClearHessian()
    {
        HessianValues.Clear();
        for (int row = 0; row < BorderRows; row++)
            HessianValues[n + row] = row % 2 == 0 ? T.NegativeOne : T.One;
    }

    public override void MultiplyHessian(ReadOnlySpan<T> v, Span<T> product) => Multiply(v, product, memory);

    /// <summary>The pattern of σI, then the border's pivots, then its rows.</summary>
    private static Coordinates Bordered(int n, int m, int memory)
    {
        long count = n + (2L * memory * (n + 1));
        if (count > Array.MaxLength)
            throw SolveFailureException.OutOfMemory("the quasi-Newton matrix");

        var pattern = new Coordinates(new int[count], new int[count]);
        int next = 0;
        for (int j = 0; j < n; j++, next++)
            pattern.Rows[next] = pattern.Columns[next] = j;
        for (int row = 0; row < 2 * memory; row++, next++)
            pattern.Rows[next] = pattern.Columns[next] = n + m + row;
        for (int row = 0; row < 2 * memory; row++)
        {
            for (int j = 0; j < n; j++, next++)
                (pattern.Rows[next], pattern.Columns[next]) = (n + m + row, j);
        }

        return pattern;
    }

    private Span<T> Row(int row) => HessianValues.Slice(n + BorderRows + (row * n), n);

    private void Multiply(ReadOnlySpan<T> v, Span<T> product, int usedPairs)
    {
        TensorPrimitives.Multiply(v, HessianValues[..n], product);
        for (int row = 0; row < 2 * usedPairs; row++)
        {
            T projection = TensorPrimitives.Dot<T>(Row(row), v);
            TensorPrimitives.MultiplyAdd(Row(row), row % 2 == 0 ? projection : -projection, product, product);
        }
    }

    private void AddPair(ReadOnlySpan<T> x, ReadOnlySpan<T> g, ReadOnlySpan<T> y, T weight)
    {
        T[] s = steps[pairs], change = changes[pairs];
        TensorPrimitives.Subtract(JacobianValues, previousJacobian, previousJacobian);
        Array.Clear(force);
        Accumulate(Jacobian.Columns, Jacobian.Rows, previousJacobian, y, force);
        for (int j = 0; j < n; j++)
        {
            s[j] = (x[j] - previousX[j]) / Scaling.Variable[j];
            change[j] = IsFixedVariable(j) ? T.Zero : (weight * (g[j] - previousG[j])) - force[j];
        }

        NoteTerms(x, s, change);
        Multiply(s, image, pairs);
        T expected = TensorPrimitives.Dot<T>(s, image), curvature = TensorPrimitives.Dot<T>(s, change);
        if (!(expected > T.Zero) || !T.IsFinite(expected + curvature))
            return;

        if (curvature < DampingShare * expected)
        {
            T share = (1 - DampingShare) * expected / (expected - curvature);
            TensorPrimitives.Lerp(image, change, share, change);
            curvature = DampingShare * expected;
        }

        // σ stands for the directions not yet seen. The mean curvature sᵀd/sᵀs is too low for them, so that most steps must be cut.
        // dᵀd/sᵀd leans to the highest, but with constraints that may lie across them, where no step goes. Then σ lies between the two.
        T squaredChange = TensorPrimitives.SumOfSquares<T>(change);
        sigma = Clamp(y.IsEmpty ? squaredChange / curvature : T.Sqrt(squaredChange / TensorPrimitives.SumOfSquares<T>(s)),
            Precision<T>.Epsilon, T.One / Precision<T>.Epsilon);
        if (++pairs > memory)
            DropOldest();
    }

    /// <summary>A long step may have crossed a cliff, so what it shows is neither kept nor trusted to excuse a residual.</summary>
    private void NoteTerms(ReadOnlySpan<T> x, T[] s, T[] change)
    {
        T share = T.Zero;
        for (int j = 0; j < n; j++)
            share = Max(share, T.Abs(s[j]) / Max(T.Abs(x[j]) / Scaling.Variable[j], Precision<T>.SqrtEpsilon));
        if (share <= LeastStep)
            return;
        for (int j = 0; j < n; j++)
            secantTerms[j] = Max(T.Abs(change[j]) / share, share < ShortStep && areTermsLocal ? TermsMemory * secantTerms[j] : T.Zero);
        areTermsLocal = share < ShortStep;
    }

    private void DropOldest()
    {
        (T[] s, T[] change) = (steps[0], changes[0]);
        Array.Copy(steps, 1, steps, 0, memory);
        Array.Copy(changes, 1, changes, 0, memory);
        (steps[memory], changes[memory], pairs) = (s, change, pairs - 1);
    }

    private void Unroll()
    {
        ClearHessian();
        for (int j = 0; j < n; j++)
            HessianValues[j] = IsFixedVariable(j) ? T.Zero : sigma;
        for (int pair = 0; pair < pairs; pair++)
        {
            Multiply(steps[pair], image, pair);
            T expected = TensorPrimitives.Dot<T>(steps[pair], image), curvature = TensorPrimitives.Dot<T>(steps[pair], changes[pair]);
            if (!(expected > T.Zero && curvature > T.Zero))
                continue;

            TensorPrimitives.Divide(changes[pair], T.Sqrt(curvature), Row(2 * pair));
            TensorPrimitives.Divide(image, T.Sqrt(expected), Row((2 * pair) + 1));
        }
    }
}

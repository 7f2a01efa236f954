namespace Expo.Local.InteriorPoint.Diagnostics;

/// <summary>Finds the variables on which neither f nor any constraint depends at the point, as in an exponential that has underflowed.</summary>
internal sealed class IdleVariables<T>(CurrentPoint<T> point, ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Few = Findings<T>.Few;

    // The share of its size by which a variable is moved to see whether it matters.
    private const double Nudge = 0.25;

    // The Lagrangian says what f would be back on the constraints only while they change by less than this many times their size.
    private const double Reach = 100;

    // A longer step may have landed on a plateau from where there was curvature.
    private const double NearStride = 1e-2;

    // A variable stands alone if the rest of its column of the Hessian is at most this share of the diagonal.
    private const double Untied = 1e-2;

    private static readonly T Negligible = Precision<T>.EpsilonTo(0.4);

    private T[] x = [], c = [], influence = [], ties = [];

    /// <summary>Lists them. The last Hessian, which is <paramref name="stride"/> away, rules most out.</summary>
    public void Find(T objectiveSize, T stride, List<int> idle, List<int>? slopeless = null)
    {
        Array.Fill(Sized(ref c, problem.M), T.One);
        problem.Derivatives.JacobianTerms(c, Sized(ref influence, problem.N), transposed: true);
        for (int j = 0; j < problem.N; j++)
        {
            if (point.Size(j) * (influence[j] + (T.Abs(point.G[j]) / objectiveSize)) <= Negligible && !point.Bounds.IsFixed[j])
                idle.Add(j);
        }

        slopeless?.AddRange(idle);
        bool isFresh = stride < NearStride && problem.Derivatives.HasCurvature;
        if (idle.Count > (isFresh ? 0 : Few))
            DropCurved(objectiveSize, isFresh, idle);

        // A minimiser like that of x⁴ has no curvature either, but rises on both sides.
        T least = LeastRise(objectiveSize);
        if (idle.Count > Few && Rises(CollectionsMarshal.AsSpan(idle), least))
            idle.Clear();
        for (int k = idle.Count <= Few ? idle.Count - 1 : -1; k >= 0; k--)
        {
            if (Rises([idle[k]], least))
                idle.RemoveAt(k);
        }
    }

    /// <summary>A flat variable that nothing ties to another would have to move alone, so a nudge tells whether it can.</summary>
    public void FindStrict(T objectiveSize, List<int> flat, List<int> strict)
    {
        if (flat.Count is 0 or > Few)
            return;

        Array.Fill(Sized(ref c, problem.M), T.One);
        problem.Derivatives.JacobianTerms(c, Sized(ref ties, problem.N), transposed: true);
        (bool isAlone, T[] terms) = (flat.Count == 1, influence);
        foreach (int j in flat)
        {
            Array.Clear(Sized(ref x, problem.N));
            x[j] = T.One;
            problem.Derivatives.HessianTerms(x, terms);
            if ((isAlone || (ties[j] == T.Zero && TensorPrimitives.Sum<T>(terms) <= (1 + Untied) * terms[j])) && Rises([j], LeastRise(objectiveSize)))
                strict.Add(j);
        }
    }

    /// <summary>A copy of the point's x, to be changed for <see cref="Rise"/>.</summary>
    public T[] Copy()
    {
        point.X.CopyTo(Sized(ref x, problem.N));
        return x;
    }

    /// <summary>The change in the Lagrangian from the point to that copy; null if it cannot be evaluated, or is out of reach.</summary>
    public T? Rise(out bool isSame)
    {
        bool isEvaluated = problem.TryEvaluateFunctions(x, out T f, Sized(ref c, problem.M));
        isSame = f == point.F && point.C.SequenceEqual(c);
        T rise = point.ObjectiveWeight * (f - point.F);
        for (int i = 0; i < c.Length && isEvaluated; i++)
        {
            if (T.Abs(c[i]) > Reach * AtLeast(1, T.Abs(point.C[i])) && point.ObjectiveWeight * point.Y[i] != T.Zero)
                return null;
            rise -= point.Y[i] * (c[i] - point.C[i]);
        }

        return isEvaluated ? rise : null;
    }

    private T LeastRise(T objectiveSize) => Max(Precision<T>.EpsilonTo(0.6) * objectiveSize, Precision<T>.EpsilonTo(0.85) * T.Abs(point.F));

    /// <summary>A variable whose own Newton step is tiny is at its minimiser, however little it adds to f.</summary>
    private void DropCurved(T objectiveSize, bool isFresh, List<int> idle)
    {
        Span<T> curvature = influence;
        problem.Derivatives.HessianDiagonal(curvature);
        int kept = 0;
        foreach (int j in CollectionsMarshal.AsSpan(idle))
        {
            bool hasTinyStep = isFresh && T.Abs(point.G[j]) < Negligible * curvature[j] * T.Abs(point.V[j]);
            if (T.Abs(curvature[j]) * point.Size(j) * point.Size(j) <= Negligible * objectiveSize && !hasTinyStep)
                idle[kept++] = j;
        }

        CollectionsMarshal.SetCount(idle, kept);
    }

    /// <summary>Whether a nudge of some variables raises the Lagrangian or a violation, each way that the bounds allow.</summary>
    private bool Rises(ReadOnlySpan<int> variables, T least)
    {
        for (int sign = -1; sign <= 1; sign += 2)
        {
            (T[] nudged, bool moves) = (Copy(), false);
            foreach (int j in variables)
            {
                T size = Max(point.Size(j), problem.StatedSize(j));
                nudged[j] = point.Bounds.Inside(j, point.V[j] + (sign * Nudge * size), Precision<T>.SqrtEpsilon);
                moves |= T.Abs(nudged[j] - point.V[j]) > Nudge * Nudge * size;
            }

            if (moves && Rise(out _) <= least && !IsPlainlyViolated())
                return false;
        }

        return true;
    }

    /// <summary>A constraint that a steep start has scaled far down may seem to have lost sight of a variable, but not in the user's units.</summary>
    private bool IsPlainlyViolated()
    {
        for (int i = 0; i < c.Length; i++)
        {
            (T value, T before) = (c[i] / problem.Scaling.Constraint[i], point.C[i] / problem.Scaling.Constraint[i]);
            if (problem.User.Box.ExtraViolation(i, value, before) > Max(Judge<T>.ClearShare * T.Abs(value), Negligible))
                return true;
        }

        return false;
    }
}

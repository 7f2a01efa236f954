namespace Expo.Presolve;

/// <summary>Takes a point of the reduced problem back to the stated one, and measures it there, by the stated functions alone.</summary>
internal sealed class RestoredPoint<T>(UserProblem<T> user, LinearPart<T> part, Postsolve<T> postsolve, ReducedProblem<T> reduced, FullEvaluation<T> full)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int n = user.N;
    private readonly T[] multipliers = new T[user.N + user.M];
    private readonly bool[] isMarked = new bool[user.N];

    public UserPoint<T> Point { get; } = new(user.N, user.M);

    /// <summary>False if the functions have no value at the point.</summary>
    public bool TryRestore(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> z)
    {
        reduced.Expanded(x).CopyTo(Point.X, 0);
        postsolve.RestoreVariables(Point.X);
        for (int j = 0; j < n; j++)
            Point.X[j] = user.Box.Clamp(j, Point.X[j]);
        if (!full.TryEvaluateAll(Point.X))
            return false;

        Array.Clear(multipliers);
        for (int k = 0; k < x.Length + y.Length; k++)
            multipliers[reduced.Lines[k]] = k < x.Length ? z[k] : y[k - x.Length];
        SubtractForces(ofLinearRows: false);
        TensorPrimitives.Add<T>(Point.Gl, part.AddedCost, Point.Gl);
        postsolve.RestoreMultipliers(multipliers, Point.Gl);
        SubtractForces(ofLinearRows: true);
        full.C.CopyTo(Point.C, 0);
        multipliers.AsSpan(n).CopyTo(Point.Y);
        for (int j = 0; j < n; j++)
        {
            // A bound that the variable is on takes all that has its sign.
            T gl = Point.Gl[j], bound = gl > T.Zero ? user.Lower[j] : user.Upper[j];
            Point.Z[j] = Point.X[j] == bound || (T.IsFinite(bound) && gl * multipliers[j] > T.Zero) ? gl : T.Zero;
        }

        return T.IsFinite(full.F) && IndexOfNotFinite<T>(Point.C) < 0 && IndexOfNotFinite<T>(Point.Gl) < 0;
    }

    /// <summary>The reduced problem's accuracy, with the residuals of the point last restored. It passes only if they do too.</summary>
    public Accuracy<T> Measure(in Accuracy<T> inner, Control<T> control)
    {
        (T primal, T dual, T slackness, T gradient, bool isFeasible) = (T.Zero, T.Zero, T.Zero, T.Zero, true);
        for (int line = 0; line < multipliers.Length; line++)
        {
            (T value, T multiplier) = line < n ? (Point.X[line], Point.Z[line]) : (Point.C[line - n], Point.Y[line - n]);
            (T nearest, T bound) = (user.Box.Clamp(line, value), multiplier > T.Zero ? user.Lower[line] : user.Upper[line]);
            isFeasible &= T.Abs(value - nearest) <= control.AllowedViolation(nearest);
            primal = Max(primal, T.Abs(value - nearest) / AtLeast(1, T.Abs(nearest)));
            slackness = Max(slackness, T.Abs(multiplier) * (T.IsFinite(bound) ? AtMost(1, T.Abs(nearest - bound) / AtLeast(1, T.Abs(bound))) : T.One));
            if (line < n)
                (dual, gradient) = (Max(dual, T.Abs(Point.Gl[line] - multiplier)), Max(gradient, T.IsFinite(full.G[line]) ? T.Abs(full.G[line]) : T.Zero));
        }

        return inner with
        {
            Objective = full.F,
            Primal = primal,
            Dual = dual / AtLeast(1, gradient),
            Complementarity = slackness / AtLeast(1, gradient),
            IsToRounding = false,
            Passes = inner.Passes && isFeasible && Judge<T>.IsWithin(control, dual, slackness, gradient),
        };
    }

    /// <summary>Lists, in order, the stated variables that some reduced ones are, and those that plainly move with them.</summary>
    public void RestoreVariables(List<int> inner, List<int> stated)
    {
        Array.Clear(isMarked);
        foreach (int j in inner)
            isMarked[reduced.Lines[j]] = true;
        postsolve.MarkFollowers(isMarked);
        stated.Clear();
        for (int j = 0; j < n; j++)
        {
            if (isMarked[j])
                stated.Add(j);
        }
    }

    /// <summary>Sets Gl to g − Jᵀy, with the linear rows or without. A fixed variable need not have a finite slope.</summary>
    private void SubtractForces(bool ofLinearRows)
    {
        (T[] gl, T[] entries, (int[] rows, int[] columns)) = (Point.Gl, full.J, full.Jacobian);
        for (int j = 0; j < n; j++)
            gl[j] = T.IsFinite(full.G[j]) || !user.IsFixed(j) ? full.G[j] : T.Zero;
        for (int k = 0; k < rows.Length; k++)
        {
            if ((ofLinearRows || !part.IsLinear[n + rows[k]]) && (T.IsFinite(entries[k]) || !user.IsFixed(columns[k])))
                gl[columns[k]] -= entries[k] * multipliers[n + rows[k]];
        }
    }
}

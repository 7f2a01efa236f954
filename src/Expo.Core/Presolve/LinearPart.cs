namespace Expo.Presolve;

/// <summary>
/// What presolve works on: the linear rows without their constants, all bounds, and the costs of the variables that occur only linearly.
/// Arrays over lines have the variables first, and then the constraints.
/// </summary>
internal sealed class LinearPart<T>(Structure structure)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int n = structure.N;

    public LinkedMatrix<T> Matrix => field ??= new(n, structure.M);

    /// <summary>Whether each variable occurs only linearly, and each row is linear.</summary>
    public bool[] IsLinear { get; } = new bool[structure.Order];

    public bool[] IsRemoved => field ??= new bool[structure.Order];

    public T[] Lower => field ??= new T[structure.Order];

    public T[] Upper => field ??= new T[structure.Order];

    /// <summary>Where the functions are evaluated: at a fixed variable's value, and for one that is substituted, where the costs were found.</summary>
    public T[] X => field ??= new T[n];

    /// <summary>The slope of f in each linear variable.</summary>
    public T[] Cost => field ??= new T[n];

    /// <summary>What substitutions have added to each variable's slope.</summary>
    public T[] AddedCost => field ??= new T[n];

    /// <summary>What they have added to f.</summary>
    public T AddedConstant { get; set; }

    /// <summary>Finds which lines are linear, and counts those that a first look suggests. The method itself copes with a fixed variable.</summary>
    public int Survey(UserProblem<T> user, int[] lengths)
    {
        (bool[] isLinear, int count) = (IsLinear, 0);
        isLinear.AsSpan(0, n).Fill(true);
        for (int i = 0; i < structure.M; i++)
            isLinear[n + i] = user.Is(ProblemTraits.LinearConstraints) || user.Formulas!.IsLinear(i);
        (int[] rows, int[] columns) = structure.Hessian!;
        for (int k = 0; k < rows.Length; k++)
            isLinear[rows[k]] = isLinear[columns[k]] = false;

        Array.Clear(lengths);
        (rows, columns) = structure.Jacobian ?? Coordinates.Empty;
        for (int k = 0; k < rows.Length; k++)
        {
            isLinear[columns[k]] &= isLinear[n + rows[k]];
            lengths[rows[k]] += user.IsFixed(columns[k]) ? 0 : 1;
        }

        for (int j = 0; j < n; j++)
            count += isLinear[j] && T.IsFinite(Min(-user.Lower[j], user.Upper[j])) ? 1 : 0;
        for (int i = 0; i < structure.M; i++)
            count += isLinear[n + i] && (lengths[i] <= 1 || T.IsInfinity(Min(-user.Lower[n + i], user.Upper[n + i]))) ? 1 : 0;
        return count;
    }

    /// <summary>Evaluates the functions where each variable is as near 0 as it may be. False if a linear one has no value or slope there.</summary>
    public bool TryLoad(UserProblem<T> user, FullEvaluation<T> full)
    {
        user.Lower.CopyTo(Lower, 0);
        user.Upper.CopyTo(Upper, 0);
        Array.Clear(IsRemoved);
        Array.Clear(AddedCost);
        AddedConstant = T.Zero;
        for (int j = 0; j < n; j++)
            X[j] = user.Box.Clamp(j, T.Zero);
        if (!full.TryEvaluateAll(X))
            return false;

        (T[] constants, T check) = (full.C, T.Zero);
        (int[] rows, int[] columns) = full.Jacobian;
        Matrix.Clear(rows.Length);
        for (int k = rows.Length - 1; k >= 0; k--)
        {
            if (!IsLinear[n + rows[k]])
                continue;

            constants[rows[k]] -= full.J[k] * X[columns[k]];
            if (user.IsAllFormulas)
                Matrix.Insert(n + rows[k], columns[k], full.J[k]);
            else
                Matrix.Add(n + rows[k], columns[k], full.J[k]);
        }

        for (int line = 0; line < structure.Order; line++)
        {
            T number = !IsLinear[line] ? T.Zero : line < n ? full.G[line] : constants[line - n];
            check += number - number;
            if (line < n)
                Cost[line] = number;
            else
                (Lower[line], Upper[line]) = (Lower[line] - number, Upper[line] - number);
        }

        return check == T.Zero;
    }
}

using Expo.Modeling.Domains;
using Expo.Modeling.Evaluation;
using Expo.Sparse.Kernels;

namespace Expo.Modeling;

/// <summary>
/// A problem with exact sparse first and second derivatives. Its callbacks always state a minimisation: a maximised
/// objective is negated. It keeps what it worked out at the last point, so only one thread may use it at a time.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Problem<T> : IProblemFunctions<T>, IFormulas<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Func<string, Exception> refuse;

    // Kept only in quad, until a solve asks for the functions in double.
    private Network<T>? unrounded;
    private DoubleEvaluation<T>? inDouble;

    internal Problem(ProblemData<T> data, Network<T> network, Func<string, Exception> refuse)
    {
        (Data, this.refuse, unrounded) = (data, refuse, typeof(T) == typeof(Float128) ? network : null);
        try
        {
            Evaluator = new(network);
        }
        catch (TooDenseException error)
        {
            throw refuse(error.Describe(data.VariableNames));
        }
    }

    /// <summary>The name of the file without its extension, or of the model.</summary>
    public string Name => Data.Name;

    /// <summary>The number of variables, n.</summary>
    public int VariableCount => Data.Start.Length;

    /// <summary>The number of constraints, m.</summary>
    public int ConstraintCount => Data.ConstraintLower.Length;

    /// <summary>Whether the problem as stated is a maximisation.</summary>
    public bool Maximize => Data.Maximize;

    /// <summary>The start point, which may lie outside the bounds.</summary>
    public ReadOnlyMemory<T> Start => Data.Start;

    /// <summary>The estimates of the constraints' multipliers that came with the problem, in its own sense; zero if none did.</summary>
    public ReadOnlyMemory<T> StartMultipliers => Data.StartMultipliers;

    /// <summary>The variables' lower bounds; −∞ where there is none.</summary>
    public ReadOnlyMemory<T> VariableLower => Data.VariableLower;

    /// <summary>The variables' upper bounds; +∞ where there is none.</summary>
    public ReadOnlyMemory<T> VariableUpper => Data.VariableUpper;

    /// <summary>The constraints' lower bounds; −∞ where there is none.</summary>
    public ReadOnlyMemory<T> ConstraintLower => Data.ConstraintLower;

    /// <summary>The constraints' upper bounds; +∞ where there is none.</summary>
    public ReadOnlyMemory<T> ConstraintUpper => Data.ConstraintUpper;

    /// <summary>The row of each entry of the Jacobian, from 0. Entries are sorted by row and then column, and none is repeated.</summary>
    public ReadOnlyMemory<int> JacobianRows => Evaluator.Gradients.Rows;

    /// <summary>The column of each entry of the Jacobian, from 0.</summary>
    public ReadOnlyMemory<int> JacobianColumns => Evaluator.Gradients.Columns;

    /// <summary>
    /// The row of each entry of the Hessian's lower triangle, from 0, sorted like the Jacobian's. The Hessian is
    /// planned at its first use, which throws if it is too dense to store.
    /// </summary>
    public ReadOnlyMemory<int> HessianRows => Hessian.Rows;

    /// <summary>The column of each entry of the Hessian's lower triangle, from 0.</summary>
    public ReadOnlyMemory<int> HessianColumns => Hessian.Columns;

    /// <summary>The variables' names.</summary>
    public IReadOnlyList<string> VariableNames => Data.VariableNames;

    /// <summary>The constraints' names.</summary>
    public IReadOnlyList<string> ConstraintNames => Data.ConstraintNames;

    /// <summary>What the reader skipped or assumed, each with its file and line.</summary>
    public IReadOnlyList<string> Warnings => Data.Warnings;

    bool IFormulas<T>.HasAutomaticDerivatives => !Data.HasWrittenDerivatives;

    internal ProblemData<T> Data { get; }

    internal Evaluator<T> Evaluator { get; }

    private HessianPlan<T> Hessian
    {
        get
        {
            try
            {
                return Evaluator.Hessian;
            }
            catch (TooDenseException error)
            {
                throw refuse(error.Describe(VariableNames) + " Or solve without them: set Control.HessianAvailable to false (hessian-available no).");
            }
        }
    }

    /// <summary>Solves the problem with 32-bit indices.</summary>
    /// <param name="control">The options; null for the defaults. With WarmStart and no start, <see cref="StartMultipliers"/> are used.</param>
    /// <param name="start">Where to start, such as an earlier solution; null for the problem's own start.</param>
    /// <exception cref="InputException">The Hessian of a file's problem is too dense to store.</exception>
#pragma warning disable RS0026 // The overloads differ by a type argument, so no call is ambiguous.
    public Solution<T> Solve(Control<T>? control = null, StartPoint<T>? start = null) => Solve<int>(control, start);

    /// <summary>Solves the problem with a given type of index.</summary>
    /// <typeparam name="TInt">int, or long for a factor of more than 2³¹ entries.</typeparam>
    /// <inheritdoc cref="Solve(Control{T}, StartPoint{T})"/>
    public Solution<T> Solve<TInt>(Control<T>? control = null, StartPoint<T>? start = null)
#pragma warning restore RS0026
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        using var solver = new ProblemSolver<T, TInt>(this);
        return solver.Solve(control, start);
    }

    /// <inheritdoc/>
    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        RequireLength(x.Length, VariableCount, nameof(x));
        RequireLength(c.Length, ConstraintCount, nameof(c));
        Evaluator.EvaluateFunctions(x, out f, c);
        return true;
    }

    /// <inheritdoc/>
    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        RequireLength(x.Length, VariableCount, nameof(x));
        RequireLength(g.Length, VariableCount, nameof(g));
        RequireLength(j.Length, Evaluator.Gradients.Rows.Length, nameof(j));
        Evaluator.EvaluateGradients(x, g, j);
        return true;
    }

    /// <inheritdoc/>
    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        RequireLength(x.Length, VariableCount, nameof(x));
        RequireLength(y.Length, ConstraintCount, nameof(y));
        RequireLength(h.Length, Hessian.Rows.Length, nameof(h));
        Evaluator.EvaluateHessian(x, y, h);
        return true;
    }

    void IFormulas<T>.Share(Team? team)
    {
        Evaluator.Team = team;
        inDouble?.Team = team;
    }

    string? IFormulas<T>.DescribeFault(ReadOnlySpan<T> x) => FaultText<T>.Describe(this, x);

    bool IFormulas<T>.TryEnterDomain(Span<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Action? checkLimits) => DomainSearch<T>.TryEnter(this, x, lower, upper, checkLimits);

    IProblemFunctions<double>? IFormulas<T>.InDouble(bool withHessian)
    {
        if (unrounded is not null)
            (inDouble, unrounded) = (new(unrounded, Evaluator) { Team = Evaluator.Team }, null);
        return inDouble?.TryFollow(withHessian) == true ? inDouble : null;
    }

    internal void SetParameters(T[] values)
    {
        for (int k = 0; k < values.Length; k++)
            Evaluator.SetParameter(k, values[k]);
    }

    /// <summary>Compares the derivatives with finite differences near the start.</summary>
    internal DerivativeReport<T> CheckDerivatives() => DerivativeCheck.Run(
        this, ConstraintCount, JacobianPattern.Coordinate(JacobianRows.Span, JacobianColumns.Span), HessianPattern.Coordinate(HessianRows.Span, HessianColumns.Span),
        VariableLower.Span, VariableUpper.Span, Start.Span, new DerivativeCheckOptions<T> { VariableNames = VariableNames, ConstraintNames = ConstraintNames });

    private static void RequireLength(int length, int expected, string name)
    {
        if (length != expected)
            throw WrongLength(length, expected, name);
    }

    private static ArgumentException WrongLength(int length, int expected, string name) =>
        new(FormattableString.Invariant($"The problem needs {expected} values here, but there are {length}."), name);
}

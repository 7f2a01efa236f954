using Expo.Modeling.Domains;
using Expo.Modeling.Solving;

namespace Expo.Modeling;

/// <summary>
/// A problem with exact sparse first and second derivatives. Its callbacks always state a minimisation: a maximised
/// objective is negated. It keeps what it worked out at the last point, so only one thread may use it at a time.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Problem<T> : IProblemFunctions<T>, IFormulas<T>, IGradient<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Func<string, Exception> refuse;

    // Kept only where another problem may be made from this one: for kinks, sensitivities, or the same functions in double.
    private readonly Placement<T>? placement;
    private readonly RowForms<T> forms;
    private readonly bool hasBranches;
    private IDisposable? solver;
    private DoubleEvaluation<T>? inDouble;

    internal Problem(ProblemData<T> data, Network<T> network, Func<string, Exception> refuse)
    {
        var placed = new Placement<T>(network);
        bool isKept = typeof(T) == typeof(Float128) || network.HasKinks || network.LeafCount > network.One + 1;
        (Data, this.refuse, placement, Transforms) = (data, refuse, isKept ? placed : null, new(this));
        (forms, hasBranches) = (new(placed), network.Kernels.Exists(kernel => kernel.HasBranches) || network.Routines.Exists(routine => routine.HasKinks));
        try
        {
            Evaluator = new(placed);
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

    bool IFormulas<T>.HasKinks => hasBranches;

    internal ProblemData<T> Data { get; }

    internal Evaluator<T> Evaluator { get; }

    internal Network<T>? Network => placement?.Network;

    internal TransformChain<T> Transforms { get; }

    internal SensitivitySystem<T> Sensitivities => field ??= new(this);

    /// <summary>Whether the Hessian is for now that of Gauss and Newton, without the curvature of the residuals or the constraints.</summary>
    internal bool OmitsResidualCurvature { get; set; }

    internal T[] Parameters { get; private set; } = [];

    private HessianPlan<T> Hessian => PlanHessian(Deadline.None);

    /// <summary>Solves the problem with 32-bit indices. Another solve reuses the solver and its analysis.</summary>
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
        where TInt : unmanaged, IBinaryInteger<TInt> => Solve<TInt>(control ?? new(), start, Deadline.None);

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
        Evaluator.EvaluateGradient(x, g);
        Evaluator.EvaluateJacobian(x, j);
        return true;
    }

    /// <inheritdoc/>
    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        RequireLength(x.Length, VariableCount, nameof(x));
        RequireLength(y.Length, ConstraintCount, nameof(y));
        RequireLength(h.Length, Hessian.Rows.Length, nameof(h));
        if (OmitsResidualCurvature)
            Evaluator.SetParameter(Data.CurvatureSwitch!.Value, T.Zero);
        Evaluator.EvaluateHessian(x, OmitsResidualCurvature ? new T[y.Length] : y, h);
        if (OmitsResidualCurvature)
            Evaluator.SetParameter(Data.CurvatureSwitch!.Value, T.One);
        return true;
    }

    bool IGradient<T>.EvalG(ReadOnlySpan<T> x, Span<T> g)
    {
        Evaluator.EvaluateGradient(x, g);
        return true;
    }

    ProblemTraits IFormulas<T>.Traits(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper) => forms.Traits(lower, upper);

    bool IFormulas<T>.IsLinear(int constraint) => forms.IsLinear(constraint);

    void IFormulas<T>.Share(Team? team)
    {
        Evaluator.Team = team;
        inDouble?.Team = team;
    }

    string? IFormulas<T>.DescribeFault(ReadOnlySpan<T> x) => FaultText<T>.Describe(this, x);

    string? IFormulas<T>.DescribeKink(T[] from, T[] to) => new KinkText<T>(this, from, to).Describe();

    bool IFormulas<T>.TryEnterDomain(Span<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Action? checkLimits) =>
        DomainSearch<T>.TryEnter(this, x, lower, upper, checkLimits);

    IProblemFunctions<double>? IFormulas<T>.InDouble(bool withHessian)
    {
        if (Network!.Routines.Count > 0)
            return null;

        inDouble ??= new(Network, Evaluator) { Team = Evaluator.Team };
        return inDouble.TryFollow(withHessian) ? inDouble : null;
    }

    /// <exception cref="SolveFailureException">The deadline passed before the solver could start.</exception>
    internal Solution<T> Solve<TInt>(Control<T> control, StartPoint<T>? start, Deadline deadline)
        where TInt : unmanaged, IBinaryInteger<TInt> => Transforms.Solve(control, start, deadline, (last, options, from) =>
    {
        if (options.HessianAvailable && !last.TakesProducts(options))
            last.PlanHessian(deadline);
        if (last.solver is not ProblemSolver<T, TInt> typed)
        {
            deadline.Check(0, last.Evaluator.Slots.Length);
            last.Release();
            last.solver = typed = new(last);
        }

        options = deadline.Remainder(options);
        bool hasPrelude = last.Data.CurvatureSwitch is not null && options.HessianAvailable && !last.TakesProducts(options)
            && !last.forms.Traits(last.Data.ConstraintLower, last.Data.ConstraintUpper).Has(ProblemTraits.ConstantHessian);
        Solution<T> solution =
            (hasPrelude ? GaussNewtonStart<T>.Solve(last, options, from, typed.Solve) : typed.Solve(options, from)).Restated(deadline.Restate);
        if (last != this || Parameters.Length > 0)
            solution.Whole = new(last, solution, Parameters.Length > 0 ? SensitivitySystem<T>.Distances(last, solution) : []);
        return solution;
    });

    /// <summary>Whether a solve needs only products with the Hessian, and the evaluator gives those without forming it.</summary>
    internal bool TakesProducts(Control<T> control) => control is { HessianAvailable: true, SubproblemDirect: false } && Evaluator.HasProducts;

    /// <summary>Disposes of the solvers that are kept for the next solve.</summary>
    internal void Release()
    {
        foreach (Problem<T> problem in Transforms.Results.Append(this))
        {
            problem.solver?.Dispose();
            problem.solver = null;
        }
    }

    /// <summary>The problem of a network that has more variables, which are free, and more rows, which are at least 0.</summary>
    internal Problem<T> Extended(Network<T> network, Func<int, string> variableName, Func<int, string> rowName)
    {
        (int n, int m) = (VariableCount, ConstraintCount);
        var data = new ProblemData<T>(Name, network.VariableCount, network.RowCount - 1)
        {
            Maximize = Maximize,
            HasWrittenDerivatives = Data.HasWrittenDerivatives,
            CurvatureSwitch = Data.CurvatureSwitch,
            VariableNames = new NameList(network.VariableCount, j => j < n ? VariableNames[j] : variableName(j - n)),
            ConstraintNames = new NameList(network.RowCount - 1, i => i < m ? ConstraintNames[i] : rowName(i - m)),
        };
        Array.Fill(data.VariableLower, T.NegativeInfinity);
        Array.Fill(data.VariableUpper, T.PositiveInfinity);
        Array.Fill(data.ConstraintUpper, T.PositiveInfinity);
        return new(data, network, refuse);
    }

    /// <summary>Works out every node of the <see cref="Network"/> at x, for <see cref="ValueOf"/>.</summary>
    internal void Evaluate(ReadOnlySpan<T> x) => Evaluator.MoveTo(x);

    internal T ValueOf(int node) => Evaluator.Slots[placement!.SlotOf[node]];

    internal string TextOf(int node) => Tracer<T>.TextOf(this, placement!.SlotOf[node]);

    internal void SetParameters(T[] values)
    {
        Parameters = values;
        Evaluator.Forget();
        for (int k = 0; k < values.Length; k++)
            Evaluator.SetParameter(k, values[k]);
    }

    /// <summary>Compares the derivatives with finite differences near the start.</summary>
    internal DerivativeReport<T> CheckDerivatives() => DerivativeCheck.Run(
        this, ConstraintCount, JacobianPattern.Coordinate(JacobianRows.Span, JacobianColumns.Span),
        HessianPattern.Coordinate(HessianRows.Span, HessianColumns.Span),
        VariableLower.Span, VariableUpper.Span, Start.Span, new DerivativeCheckOptions<T> { VariableNames = VariableNames, ConstraintNames = ConstraintNames });

    private HessianPlan<T> PlanHessian(Deadline deadline)
    {
        try
        {
            return Evaluator.PlanHessian(deadline);
        }
        catch (TooDenseException error)
        {
            throw refuse(error.Describe(VariableNames) + " Or solve without them: set Control.HessianAvailable to false (hessian-available no)"
                + (Evaluator.HasProducts ? ", or use their products: set Control.SubproblemDirect to false (sub-problem-direct no)." : "."));
        }
    }

    private static void RequireLength(int length, int expected, string name)
    {
        if (length != expected)
            throw WrongLength(length, expected, name);
    }

    private static ArgumentException WrongLength(int length, int expected, string name) =>
        new(Invariant($"The problem needs {expected} values here, but there are {length}."), name);
}

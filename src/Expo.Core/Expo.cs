namespace Expo;

/// <summary>
/// Finds a local minimiser of f(x) subject to cLower ≤ c(x) ≤ cUpper and xLower ≤ x ≤ xUpper.
/// Import a structure once, then solve as often as you like. One solver serves one thread at a time.
/// </summary>
/// <remarks>
/// Every solve takes the bounds, then x (the start on entry, the answer on return), the multipliers
/// y and z with g = Jᵀy + z, the constraints' values c, and gl = g − Jᵀy. A multiplier is positive at a
/// lower bound and negative at an upper one. The callbacks never see an x outside its bounds, and
/// an exception from one reaches the caller unchanged.
/// </remarks>
/// <typeparam name="T">The floating-point type: float, double or <see cref="Float128"/>.</typeparam>
/// <typeparam name="TInt">The index type: int, or long for factors of more than 2³¹ entries.</typeparam>
public sealed class Expo<T, TInt> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private readonly Engine<T, TInt> engine;
    private object? structFunctions;

    /// <summary>Makes a solver.</summary>
    /// <param name="control">The options; null for the defaults.</param>
    /// <param name="linearSolver">A solver for the Newton systems in place of <see cref="SparseLdl{T, TInt}"/>. It stays yours to dispose.</param>
    public Expo(Control<T>? control = null, ISymmetricSolver<T, TInt>? linearSolver = null) => engine = new(control ?? new(), linearSolver);

    /// <summary>The options in force.</summary>
    public Control<T> Control => engine.Control;

    /// <summary>What the last import or solve did.</summary>
    public Inform<T> Information => engine.Inform;

    /// <inheritdoc cref="Engine{T, TInt}.Checkpoint"/>
    internal Checkpoint<T>? Checkpoint { get => engine.Checkpoint; set => engine.Checkpoint = value; }

    /// <summary>The names by which messages refer to the variables. Null numbers them.</summary>
    public IReadOnlyList<string>? VariableNames { get => engine.Names.Variables; set => engine.Names.Variables = value; }

    /// <summary>The names by which messages refer to the constraints. Null numbers them.</summary>
    public IReadOnlyList<string>? ConstraintNames { get => engine.Names.Constraints; set => engine.Names.Constraints = value; }

    /// <summary>States the number of variables and constraints, and the order in which the callbacks fill the derivatives.</summary>
    /// <returns><see cref="Status.Imported"/>, or why not.</returns>
    public Status Import(TInt n, TInt m, JacobianPattern<TInt> jacobian, HessianPattern<TInt> hessian)
    {
        ArgumentNullException.ThrowIfNull(jacobian);
        ArgumentNullException.ThrowIfNull(hessian);
        engine.RequireIdle();
        return engine.Import(n, m, new NamedPattern<TInt>(jacobian.Stated), new NamedPattern<TInt>(hessian.Stated));
    }

    /// <summary>
    /// Imports with the arguments of GALAHAD's C call: for each matrix, its scheme's name in any letter
    /// case, its count of entries, and its rows, columns and pointers. What a scheme does not use may be empty.
    /// </summary>
    /// <returns><see cref="Status.Imported"/>, or why not.</returns>
    public Status Import(
        TInt n, TInt m,
        string jacobianScheme, TInt jacobianCount, ReadOnlySpan<TInt> jacobianRows, ReadOnlySpan<TInt> jacobianColumns, ReadOnlySpan<TInt> jacobianPointers,
        string hessianScheme, TInt hessianCount, ReadOnlySpan<TInt> hessianRows, ReadOnlySpan<TInt> hessianColumns, ReadOnlySpan<TInt> hessianPointers)
    {
        engine.RequireIdle();
        return engine.Import(
            n, m,
            new NamedPattern<TInt>(jacobianScheme, jacobianCount, jacobianRows, jacobianColumns, jacobianPointers),
            new NamedPattern<TInt>(hessianScheme, hessianCount, hessianRows, hessianColumns, hessianPointers));
    }

    /// <summary>Replaces the options, and keeps the imported structure and its analysis.</summary>
    /// <returns><see cref="Status.Imported"/>.</returns>
    public Status ResetControl(Control<T> control)
    {
        ArgumentNullException.ThrowIfNull(control);
        engine.RequireIdle();
        return engine.ResetControl(control);
    }

    /// <summary>
    /// Solves with exact first and second derivatives. <paramref name="evalHl"/> may be null if <see cref="Control{T}.HessianAvailable"/> is false.
    /// </summary>
    public Status SolveHessianDirect(
        ReadOnlySpan<T> cLower, ReadOnlySpan<T> cUpper, ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper,
        Span<T> x, Span<T> y, Span<T> z, Span<T> c, Span<T> gl,
        EvalFc<T> evalFc, EvalGj<T> evalGj, EvalHl<T>? evalHl)
    {
        ArgumentNullException.ThrowIfNull(evalGj);
        if (Control.HessianAvailable)
            ArgumentNullException.ThrowIfNull(evalHl);
        DelegateFunctions<T> functions = Delegates(evalFc);
        (functions.Gj, functions.Hl) = (evalGj, evalHl);
        return engine.Solve(Supply.Hessian, new(cLower, cUpper, xLower, xUpper, x, y, z, c, gl), functions);
    }

    /// <summary>Solves with exact first and second derivatives from one object. A struct is copied.</summary>
    public Status SolveHessianDirect<TFunctions>(
        ReadOnlySpan<T> cLower, ReadOnlySpan<T> cUpper, ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper,
        Span<T> x, Span<T> y, Span<T> z, Span<T> c, Span<T> gl,
        TFunctions functions)
        where TFunctions : IProblemFunctions<T>
    {
        engine.RequireIdle();
        return engine.Solve(Supply.Hessian, new(cLower, cUpper, xLower, xUpper, x, y, z, c, gl), Boxed(functions));
    }

    /// <summary>Solves with first derivatives alone, by limited-memory quasi-Newton. The imported Hessian is not used, and may be absent.</summary>
    public Status SolveQuasiNewton(
        ReadOnlySpan<T> cLower, ReadOnlySpan<T> cUpper, ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper,
        Span<T> x, Span<T> y, Span<T> z, Span<T> c, Span<T> gl,
        EvalFc<T> evalFc, EvalGj<T> evalGj)
    {
        ArgumentNullException.ThrowIfNull(evalGj);
        DelegateFunctions<T> functions = Delegates(evalFc);
        functions.Gj = evalGj;
        return engine.Solve(Supply.Gradients, new(cLower, cUpper, xLower, xUpper, x, y, z, c, gl), functions);
    }

    /// <summary>
    /// Solves with function values alone. Each gradient costs about 2n evaluations, all inside the bounds,
    /// and the stopping test is applied to these estimates. The Jacobian's pattern must be imported.
    /// </summary>
    public Status SolveWithDifferences(
        ReadOnlySpan<T> cLower, ReadOnlySpan<T> cUpper, ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper,
        Span<T> x, Span<T> y, Span<T> z, Span<T> c, Span<T> gl,
        EvalFc<T> evalFc) =>
        engine.Solve(Supply.Values, new(cLower, cUpper, xLower, xUpper, x, y, z, c, gl), Delegates(evalFc));

    /// <summary>
    /// Solves with products of the derivatives alone, in memory linear in n + m, as the absent schemes need.
    /// <paramref name="evalJacobianProduct"/> is never called without constraints.
    /// </summary>
    public Status SolveWithProducts(
        ReadOnlySpan<T> cLower, ReadOnlySpan<T> cUpper, ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper,
        Span<T> x, Span<T> y, Span<T> z, Span<T> c, Span<T> gl,
        EvalFc<T> evalFc, EvalG<T> evalG, EvalJacobianProduct<T> evalJacobianProduct, EvalHessianProduct<T> evalHessianProduct,
        Preconditioner<T>? preconditioner = null)
    {
        ArgumentNullException.ThrowIfNull(evalG);
        ArgumentNullException.ThrowIfNull(evalJacobianProduct);
        ArgumentNullException.ThrowIfNull(evalHessianProduct);
        DelegateFunctions<T> functions = Delegates(evalFc);
        (functions.G, functions.JacobianProduct, functions.HessianProduct, functions.Preconditioner) =
            (evalG, evalJacobianProduct, evalHessianProduct, preconditioner);
        return engine.Solve(Supply.Products, new(cLower, cUpper, xLower, xUpper, x, y, z, c, gl), functions);
    }

    /// <summary>Releases the workspace. <see cref="Information"/> stays readable.</summary>
    public void Dispose() => engine.Dispose();

    /// <inheritdoc cref="Engine{T, TInt}.Import(Structure)"/>
    internal Status Import(Structure structure) => engine.Import(structure);

    private DelegateFunctions<T> Delegates(EvalFc<T> evalFc)
    {
        ArgumentNullException.ThrowIfNull(evalFc);
        engine.RequireIdle();
        engine.Delegates.Fc = evalFc;
        return engine.Delegates;
    }

    private IProblemFunctions<T> Boxed<TFunctions>(TFunctions functions)
        where TFunctions : IProblemFunctions<T>
    {
        if (!typeof(TFunctions).IsValueType)
            return functions ?? throw new ArgumentNullException(nameof(functions));
        if (structFunctions is not StructFunctions<T, TFunctions> box)
            structFunctions = box = new(functions);

        box.Replace(functions);
        return box;
    }
}

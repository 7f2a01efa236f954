namespace Expo;

/// <summary>The options of <see cref="DerivativeCheck"/>.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed record DerivativeCheckOptions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The relative error above which an entry is wrong. The default is the fourth root of the machine epsilon.</summary>
    public T Tolerance { get; init; } = T.Sqrt(Precision<T>.SqrtEpsilon);

    /// <summary>
    /// How far each variable moves before the check, as a fraction of its size. Starts are often special
    /// points, where wrong terms vanish. Zero checks the given point itself.
    /// </summary>
    public T Perturbation { get; init; } = T.One / T.CreateChecked(16);

    /// <summary>The most wrong entries to look for in each of the gradient, the Jacobian and the Hessian.</summary>
    public int MaxFaults { get; init; } = 20;

    /// <summary>Whether the patterns' indices start at 1, not 0. Messages then count from 1 too.</summary>
    public bool OneBasedIndexing { get; init; }

    /// <summary>The variables' names, for messages.</summary>
    public IReadOnlyList<string>? VariableNames { get; init; }

    /// <summary>The constraints' names, for messages.</summary>
    public IReadOnlyList<string>? ConstraintNames { get; init; }

    /// <summary>Ends the check early when cancelled. The report then holds what was found so far.</summary>
    public CancellationToken CancellationToken { get; init; }
}

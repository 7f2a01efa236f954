namespace Expo.Local.InteriorPoint.Parameters;

/// <summary>Minimise φ = f + τ Σ B(distance) + penalty, subject to ρ = 0. Only the <see cref="Schedule{T}"/> makes one.</summary>
/// <param name="Mode">The kind of subproblem.</param>
/// <param name="Tau">The barrier parameter.</param>
/// <param name="Penalty">μ and the weights.</param>
/// <param name="Number">Changes whenever values of φ and ρ can no longer be compared with earlier ones.</param>
internal readonly record struct Subproblem<T>(Mode Mode, T Tau, Penalty<T> Penalty, int Number)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether y follows from v, so that ρ = 0 and φ alone judges a step.</summary>
    public bool IsSoft => Mode is Mode.Soft or Mode.Feasibility;

    /// <summary>Whether Newton's model is exact but for the products, as in a linear program, so that a step needs no line search.</summary>
    public bool IsExact { get; init; }

    /// <summary>The subproblem after this one.</summary>
    public Subproblem<T> Next(Mode mode, T tau, T mu, T yieldingMu = default) => new(mode, tau, Penalty with { Mu = mu, YieldingMu = yieldingMu }, Number + 1);
}

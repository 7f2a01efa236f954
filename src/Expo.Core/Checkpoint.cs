namespace Expo;

/// <summary>The iterate at which a limit ended a solve, in the user's units. A warm start from what that solve returned goes on from here.</summary>
/// <param name="X">The variables.</param>
/// <param name="Y">The constraints' multipliers.</param>
/// <param name="Z">The bounds' multipliers.</param>
internal sealed record Checkpoint<T>(T[] X, T[] Y, T[] Z)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The x that the solve returned.</summary>
    public T[] Returned { get; init; } = new T[X.Length];

    /// <summary>The mean of z·distance.</summary>
    public T Barrier { get; set; }

    /// <summary>Whether the run was lowering the violation alone.</summary>
    public bool IsRestoring { get; set; }

    public Checkpoint<T> Copy() => this with { X = [.. X], Y = [.. Y], Z = [.. Z], Returned = [.. Returned] };
}

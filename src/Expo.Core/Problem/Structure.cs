namespace Expo;

/// <summary>What an import states. A null pattern is absent.</summary>
internal sealed record Structure(int N, int M, Coordinates? Jacobian, Coordinates? Hessian)
{
    /// <summary>The number of variables and slacks, and the order of the Newton system.</summary>
    public int Order => N + M;
}

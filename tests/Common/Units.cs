namespace Expo.Tests;

/// <summary>The positive factors by which a change of units multiplies each variable, each constraint and the objective.</summary>
internal sealed record Units<T>(T[] Variables, T[] Constraints, T Objective)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static Units<T> Unchanged(int n, int m) => new([.. Enumerable.Repeat(T.One, n)], [.. Enumerable.Repeat(T.One, m)], T.One);

    /// <summary>Factors drawn log-uniformly within some decades of 1. A name and a seed give the same ones in every process.</summary>
    public static Units<T> Draw(string name, int seed, int n, int m, int decades = 4)
    {
        // FNV-1a, since string.GetHashCode differs from run to run.
        uint hash = FormattableString.Invariant($"{seed} {name}").Aggregate(2166136261, (sum, letter) => unchecked((sum ^ letter) * 16777619));
        var random = new Random((int)(hash >> 1));
        T Next() => T.Exp10(T.CreateChecked(decades * ((2 * random.NextDouble()) - 1)));
        return new([.. Enumerable.Range(0, n).Select(_ => Next())], [.. Enumerable.Range(0, m).Select(_ => Next())], Next());
    }
}

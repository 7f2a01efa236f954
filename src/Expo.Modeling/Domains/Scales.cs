namespace Expo.Modeling.Domains;

/// <summary>How far it is natural for each variable to move in one round, in its own units.</summary>
internal sealed class Scales<T>(ReadOnlySpan<T> start)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // As a trust region does, a scale grows to this multiple of a move that was accepted.
    private const double Growth = 4;

    // 0 until the variable has had a size.
    private readonly T[] known = Array.ConvertAll(start.ToArray(), value => T.Abs(value) < Margins<T>.Tiny ? T.Zero : T.Abs(value));
    private readonly T[] guessed = new T[start.Length];
    private readonly int[] headings = new int[start.Length];

    public T this[int variable] => IsKnown(variable) ? known[variable] : guessed[variable];

    public bool IsKnown(int variable) => known[variable] > T.Zero;

    /// <summary>For a variable with no size, takes the least move by which it alone would matter to a margin.</summary>
    public void Guess(List<Tangent<T>> tangents)
    {
        Array.Clear(guessed);
        foreach (Tangent<T> tangent in tangents)
        {
            T change = T.Max(tangent.Margin.Target - tangent.Value, tangent.Value);
            foreach ((int j, T slope) in tangent.Gradient)
            {
                if (T.Abs(slope) >= Margins<T>.Tiny && T.Abs(change / slope) is var move && T.IsFinite(move))
                    guessed[j] = T.IsZero(guessed[j]) ? move : T.Min(guessed[j], move);
            }
        }
    }

    /// <summary>A variable that turns back has overshot, so its scale shrinks, or it would zigzag while the others crawl.</summary>
    public void Moved(int variable, T move)
    {
        if (T.Abs(move) < Margins<T>.Tiny)
            return;

        int heading = T.Sign(move);
        known[variable] = heading == -headings[variable] ? T.Max(T.Abs(move), this[variable] / Growth) : T.Max(this[variable], Growth * T.Abs(move));
        headings[variable] = heading;
    }
}

namespace Expo.Local.InteriorPoint.Initialisation;

/// <summary>Offers other starts where the user's cannot be evaluated, in the user's units.</summary>
internal sealed class DomainEntry<T>(ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The distances tried, over a variable's size: near ones first, then ones so short that a sum stays small.
    private static readonly double[] Distances = [1e-2, 1, 1e-4, 100, 1e-7];

    private T[] given = [], x = [];

    // Random signs enter a domain like x > 0 with probability 2⁻ⁿ, so most patterns move every variable alike.
    private enum Pattern { Up, Down, Positive, Negative, Rising, Falling, Random, OtherRandom }

    /// <summary>How many starts there are to try.</summary>
    public static int Count => 2 + (Distances.Length * (int)(Pattern.OtherRandom + 1));

    public void Begin(ReadOnlySpan<T> origin) => origin.CopyTo(Sized(ref given, origin.Length));

    /// <summary>
    /// The start with this number; null if there is none. First is the origin itself, and then what the formulas make of it, since they know their domain.
    /// </summary>
    public T[]? Candidate(int number)
    {
        given.CopyTo(Sized(ref x, given.Length));
        if (number < 2)
            return number == 0 || problem.TryEnterDomain(x) ? x : null;

        (int distance, int pattern) = Math.DivRem(number - 2, (int)Pattern.OtherRandom + 1);
        var noise = new Noise(number);
        for (int j = 0; j < x.Length; j++)
        {
            T reach = Distances[distance] * (x[j] == T.Zero ? T.One : T.Abs(x[j])), rank = Of<T>((j + 1.0) / x.Length);
            T moved = (Pattern)pattern switch
            {
                Pattern.Up => x[j] + reach,
                Pattern.Down => x[j] - reach,
                Pattern.Positive => reach,
                Pattern.Negative => -reach,
                Pattern.Rising => x[j] + (rank * reach),
                Pattern.Falling => x[j] + ((1 - rank) * reach) + (reach / x.Length),
                _ => x[j] + (reach * noise.Next<T>()),
            };
            x[j] = Clamp(moved, problem.User.Lower[j], problem.User.Upper[j]);
        }

        return x;
    }
}

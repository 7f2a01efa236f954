namespace Expo.Modeling.Dynamics;

/// <summary>Collocation at the Radau IIA points of (0, 1], which has order 2s − 1 and is L-stable (Hairer and Wanner, IV.5).</summary>
internal sealed class RadauRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int MostStages = 9;

    // From the Chebyshev–Radau points, Newton's method has all of Float128's digits well within these.
    private const int NewtonSteps = 12;

    public RadauRule(int stages)
    {
        (Points, Weights) = (new T[stages], new T[stages]);
        for (int i = 0; i < stages; i++)
        {
            // The roots of P(s) − P(s−1) on (−1, 1].
            T root = T.CosPi(T.CreateChecked(2 * (stages - 1 - i)) / T.CreateChecked((2 * stages) - 1));
            for (int step = 0; step < NewtonSteps && i < stages - 1; step++)
            {
                ((T value, T slope), (T lower, T lowerSlope)) = (Legendre(stages, root), Legendre(stages - 1, root));
                root -= (value - lower) / (slope - lowerSlope);
            }

            T scale = stages * Legendre(stages - 1, root).Value;
            Points[i] = 0.5 * (1 + root);
            Weights[i] = Points[i] / (scale * scale);
        }

        Nodes = [T.Zero, .. Points];
        Differences = Array.ConvertAll(Points, Slopes);
    }

    public T[] Points { get; }

    /// <summary>The weights of the quadrature at the points.</summary>
    public T[] Weights { get; }

    /// <summary>0 and the points: where a state's polynomial has its values.</summary>
    public T[] Nodes { get; }

    /// <summary>For each point, the <see cref="Slopes"/> there.</summary>
    public T[][] Differences { get; }

    /// <summary>The weights that give a polynomial's value from those at some nodes.</summary>
    public static T[] Basis(T[] nodes, T at) => [.. nodes.Select((_, j) => Product(nodes, j, j, at))];

    /// <summary>The weights that give a polynomial's slope from its values at the <see cref="Nodes"/>.</summary>
    public T[] Slopes(T at)
    {
        var slopes = new T[Nodes.Length];
        for (int j = 0; j < slopes.Length; j++)
        {
            for (int k = 0; k < slopes.Length; k++)
                slopes[j] += k == j ? T.Zero : Product(Nodes, j, k, at) / (Nodes[j] - Nodes[k]);
        }

        return slopes;
    }

    /// <summary>The collocation equation of one state at one point, from the states at the nodes.</summary>
    public Relation<T> Equation(int point, IReadOnlyList<IReadOnlyList<Expression<T>>> states, int state, Expression<T> length, Expression<T> rate) =>
        Functions.Sum(Nodes.Length, j => Differences[point][j] * states[j][state]) - (length * rate) == T.Zero;

    private static T Product(T[] nodes, int own, int skipped, T at)
    {
        T product = T.One;
        for (int k = 0; k < nodes.Length; k++)
            product *= k == own || k == skipped ? T.One : (at - nodes[k]) / (nodes[own] - nodes[k]);
        return product;
    }

    private static (T Value, T Slope) Legendre(int degree, T x)
    {
        (T value, T before, T slope) = (T.One, T.Zero, T.Zero);
        for (int k = 1; k <= degree; k++)
            (value, before, slope) = (((((2 * k) - 1) * x * value) - ((k - 1) * before)) / T.CreateChecked(k), value, (k * value) + (x * slope));
        return (value, slope);
    }
}

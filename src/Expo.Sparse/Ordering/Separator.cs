namespace Expo.Sparse.Ordering;

/// <summary>A split of a graph's vertices into two sides with no edge between them, and the separator.</summary>
internal sealed class Separator
{
    /// <summary>The part of the separator's own vertices. The sides are 0 and 1.</summary>
    public const byte Middle = 2;

    private readonly int[] weights = new int[3];

    public Separator(Graph graph, byte[] parts)
    {
        (Graph, Parts) = (graph, parts);
        for (int vertex = 0; vertex < parts.Length; vertex++)
            weights[parts[vertex]] += graph.Weights[vertex];
    }

    public Graph Graph { get; }

    public byte[] Parts { get; }

    public double Cost => CostOf(weights[0], weights[1], weights[Middle]);

    /// <summary>The separator's weight against the pairs that it parts, so that some imbalance is accepted for a smaller separator.</summary>
    public static double CostOf(double left, double right, double middle)
    {
        // Beyond this ratio of the sides, dissection would shave off slices and take quadratic time.
        const double Lopsided = 3;

        double smaller = Math.Min(left, right), excess = Math.Max(1, Math.Max(left, right) / (Lopsided * smaller));
        return smaller == 0 ? double.PositiveInfinity : middle * excess / (left * right);
    }

    public static Separator Better(Separator? first, Separator second) => first is not null && first.Cost <= second.Cost ? first : second;

    public int Weight(int part) => weights[part];

    public void Move(int vertex, byte part)
    {
        int weight = Graph.Weights[vertex];
        weights[Parts[vertex]] -= weight;
        weights[Parts[vertex] = part] += weight;
    }
}

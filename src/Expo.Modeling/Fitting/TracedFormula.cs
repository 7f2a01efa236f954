namespace Expo.Modeling.Fitting;

/// <summary>A function of n parameters and some predictors, with its derivatives by the parameters, as programs over chunks of data.</summary>
internal sealed class TracedFormula<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The columns of a chunk should stay in the first-level cache.
    private const int LongestChunk = 256;

    private readonly ExpressionGraph<T> graph = new();
    private readonly int n;

    // The value, and then the slopes.
    private readonly int[] roots;

    /// <param name="source">A graph whose inputs are the parameters and then the predictors.</param>
    /// <param name="root">The formula's node.</param>
    /// <param name="n">The number of parameters.</param>
    /// <param name="rows">The number of rows of data.</param>
    public TracedFormula(ExpressionGraph<T> source, int root, int n, int rows)
    {
        (this.n, Chunk, roots) = (n, Math.Min(LongestChunk, rows), new int[n + 1]);
        var calculus = new Calculus<T>(graph);
        roots[0] = Body<T>.WriteOut(source, [root], graph)[0];
        for (int j = 0; j < n; j++)
            roots[j + 1] = calculus.Differentiate([roots[0]], j)[0];
    }

    public int Chunk { get; }

    /// <summary>Gives the value first. For less than a chunk of data, a program of its own costs more to make than it saves.</summary>
    public ColumnProgram<T> Values => field ??= Chunk < LongestChunk ? Slopes : new(graph, n, roots.AsSpan(0, 1), Chunk);

    /// <summary>Gives the value, and then the n slopes.</summary>
    public ColumnProgram<T> Slopes => field ??= new(graph, n, roots, Chunk);

    /// <summary>Gives the value, the n slopes, and then the second derivatives of <see cref="Pairs"/>.</summary>
    public ColumnProgram<T> Curvatures => field ??= new(graph, n, [.. roots, .. SecondDerivatives()], Chunk);

    /// <summary>The second derivatives that are not zero, in one triangle, once <see cref="Curvatures"/> has been used.</summary>
    public List<(int Row, int Column)> Pairs { get; } = [];

    public bool Uses(int parameter) => graph.Dependents(input => input == parameter)[roots[0]];

    /// <summary>As many of the candidates as can be had in which the formula is linear, all at once.</summary>
    public bool[] FindLinear(Func<int, bool> isCandidate)
    {
        var linear = new bool[n];
        for (int j = 0; j < n; j++)
        {
            // A parameter with no slope may still move a jump.
            linear[j] = isCandidate(j) && roots[j + 1] != ExpressionGraph<T>.Zero;
            bool[] depends = graph.Dependents(input => input < n && linear[input]);
            for (int k = 0; k <= j; k++)
                linear[j] &= !(linear[k] && depends[roots[k + 1]]);
        }

        return linear;
    }

    private List<int> SecondDerivatives()
    {
        List<int> nodes = [];
        for (int row = 0; row < n; row++)
        {
            int[] entries = new Calculus<T>(graph).Differentiate(roots.AsSpan(1, row + 1), row);
            for (int column = 0; column <= row; column++)
            {
                if (entries[column] == ExpressionGraph<T>.Zero)
                    continue;

                Pairs.Add((row, column));
                nodes.Add(entries[column]);
            }
        }

        return nodes;
    }
}

namespace Expo.Modeling.Fitting;

/// <summary>A formula and its symbolic derivatives, as programs over chunks of data.</summary>
internal sealed class TracedFormula<T> : FitFormula<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ExpressionGraph<T> graph = new();
    private readonly int n;

    // The value, and then the slopes.
    private readonly int[] roots;
    private ColumnProgram<T>? running;

    /// <param name="source">A graph whose inputs are the parameters and then the predictors.</param>
    /// <param name="root">The formula's node.</param>
    /// <param name="n">The number of parameters.</param>
    /// <param name="rows">The number of rows of data.</param>
    public TracedFormula(ExpressionGraph<T> source, int root, int n, int rows)
        : base(rows)
    {
        (this.n, roots) = (n, new int[n + 1]);
        var calculus = new Calculus<T>(graph);
        roots[0] = Body<T>.WriteOut(source, [root], graph)[0];
        for (int j = 0; j < n; j++)
            roots[j + 1] = calculus.Differentiate([roots[0]], j)[0];
    }

    public override bool HasCurvature => Pairs.Count > 0;

    /// <summary>Gives the value first. For less than a chunk of data, a program of its own costs more to make than it saves.</summary>
    public ColumnProgram<T> Values => field ??= Chunk < LongestChunk ? Slopes : new(graph, n, roots.AsSpan(0, 1), Chunk);

    /// <summary>Gives the value, and then the n slopes.</summary>
    public ColumnProgram<T> Slopes => field ??= new(graph, n, roots, Chunk);

    /// <summary>Gives the value, the n slopes, and then the second derivatives of <see cref="Pairs"/>.</summary>
    public ColumnProgram<T> Curvatures => field ??= new(graph, n, [.. roots, .. SecondDerivatives()], Chunk);

    /// <summary>The second derivatives that are not zero, in one triangle, once <see cref="Curvatures"/> has been used.</summary>
    public List<(int Row, int Column)> Pairs { get; } = [];

    public bool Uses(int parameter) => graph.Dependents(input => input == parameter)[roots[0]];

    public override bool MayJump(int parameter) => roots[parameter + 1] == ExpressionGraph<T>.Zero;

    public override void Begin(ReadOnlySpan<T> p, Observations<T> data, Order order) =>
        (running = order == Order.Values ? Values : order == Order.Curvatures ? Curvatures : Slopes).SetScalars(p);

    public override void Run(Observations<T> data, int start, int length) => running!.Run(data.Predictors, start, length);

    public override ReadOnlySpan<T> Output(int k, int length) => running!.Output(k, length);

    public override void SubtractCurvature(ReadOnlySpan<T> weights, Triangle<T> matrix)
    {
        for (int k = 0; k < Pairs.Count; k++)
            matrix[Pairs[k].Column, Pairs[k].Row] -= SumOfProducts(weights, Output(n + 1 + k, weights.Length));
    }

    public override bool[] FindLinear(int count, Func<int, bool> isCandidate)
    {
        var linear = new bool[count];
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

    // A NaN stands for 0, as it does among the slopes.
    private static T SumOfProducts(ReadOnlySpan<T> weights, ReadOnlySpan<T> derivatives)
    {
        T sum = Vectors<T>.Dot(weights, derivatives);
        if (!T.IsNaN(sum))
            return sum;

        sum = T.Zero;
        for (int i = 0; i < weights.Length; i++)
            sum += weights[i] * derivatives[i] is var term && T.IsNaN(term) ? T.Zero : term;
        return sum;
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

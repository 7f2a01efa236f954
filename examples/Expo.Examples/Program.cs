namespace Expo.Examples;

/// <summary>Runs the examples named on the command line, or all of them.</summary>
internal static class Program
{
    /// <summary>Each prints its answer, and returns whether the answer passed the example's own check.</summary>
    private static readonly OrderedDictionary<string, Func<TextWriter, bool>> Examples = new()
    {
        ["curve-fit"] = CurveFit.Run,
        ["throw"] = Throw.Run,
        ["portfolio"] = Portfolio.Run,
        ["swing-up"] = SwingUp.Run,
        ["predictive-control"] = PredictiveControl.Run,
        ["power-flow"] = PowerFlow.Run,
        ["ill-conditioned"] = IllConditioned.Run,
    };

    private static int Main(string[] names)
    {
        if (names.Except(Examples.Keys).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"There is no example '{unknown}'. Choose from {string.Join(", ", Examples.Keys)}.");
            return 2;
        }

        int exitCode = 0;
        foreach (string name in names.Length > 0 ? names : [.. Examples.Keys])
        {
            Console.WriteLine($"== {name}");
            bool right = Examples[name](Console.Out);
            Console.WriteLine(right ? "The answer checks.\n" : "The answer is WRONG.\n");
            exitCode = right ? exitCode : 1;
        }

        return exitCode;
    }
}

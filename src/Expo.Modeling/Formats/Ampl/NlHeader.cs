namespace Expo.Modeling.Formats.Ampl;

/// <summary>The ten lines of text with which a .nl file starts.</summary>
internal sealed class NlHeader
{
    public const int LineCount = 10;

    // When the second option has this value, a tolerance follows the options.
    private const int OptionWithTolerance = 3;
    private const int MostOptions = 9;
    private const int BigEndianArithmetic = 2;

    public NlHeader(NlText text, ReadContext context)
    {
        ReadLimits limits = context.Limits;
        if (text.Key("the header of a .nl file") is not ('g' or 'b'))
            throw text.Error("Expected 'g' (text) or 'b' (binary), with which a .nl file starts.");

        Options = new int[text.HasItem ? text.Index(MostOptions + 1, "options") : 0];
        for (int k = 0; k < Options.Length; k++)
            Options[k] = text.Integer();
        if (Options is [_, OptionWithTolerance, ..])
            BoundTolerance = text.HasItem ? text.Real<double>() : 0;
        text.SkipRest();

        long[] sizes = Line(text, 3, 6);
        (Variables, Constraints, Objectives) =
            (Size(text, limits, sizes[0], "variables"), Size(text, limits, sizes[1], "constraints"), Size(text, limits, sizes[2], "objectives"));
        if (sizes[5] > 0)
            throw text.Error("The problem has logical constraints, and Expo solves only smooth problems. State them algebraically.");
        if (Line(text, 2, 3)[2] > 0)
            throw text.Error(ComplementarityRefusal);

        Line(text, 2, 2);
        Line(text, 2, 2);
        IsBigEndian = Line(text, 2, 3)[2] == BigEndianArithmetic;
        if (Array.Exists(Line(text, 2, 5), count => count > 0))
            context.Relax(text.LineNumber, "The problem has integer or binary variables");

        long[] nonzeros = Line(text, 2, 2);
        (JacobianEntries, GradientEntries) = (nonzeros[0], nonzeros[1]);
        Line(text, 2, 2);
        foreach (long count in Line(text, 5, 5))
            DefinedVariables = Size(text, limits, DefinedVariables + Math.Min(count, int.MaxValue + 1L), "defined variables");
    }

    public static string ComplementarityRefusal =>
        "The problem has complementarity constraints, which Expo does not take. Write each as a·b ≤ 0 with a ≥ 0 and b ≥ 0.";

    /// <summary>AMPL's options, which a .sol file must repeat.</summary>
    public int[] Options { get; }

    /// <summary>The tolerance that follows the options, if they call for one.</summary>
    public double? BoundTolerance { get; }

    public int Variables { get; }

    public int Constraints { get; }

    public int Objectives { get; }

    public int DefinedVariables { get; }

    public long JacobianEntries { get; }

    public long GradientEntries { get; }

    public bool IsBigEndian { get; }

    private static long[] Line(NlText text, int required, int wanted)
    {
        text.StartLine();
        var counts = new long[wanted];
        for (int k = 0; k < wanted && (k < required || text.HasItem); k++)
            counts[k] = text.Long() is >= 0 and var count ? count : throw text.Error("Expected a count, but found a negative number.");
        text.SkipRest();
        return counts;
    }

    private static int Size(NlText text, ReadLimits limits, long count, string what) => count <= limits.MaxDimension
        ? (int)count
        : throw text.Error(limits.Exceeded(Invariant($"The header claims {count} {what}"), nameof(limits.MaxDimension)));
}

namespace Expo;

/// <summary>How much a file may ask of a reader. Past a limit, the reader throws <see cref="InputException"/>.</summary>
public sealed record ReadLimits
{
    /// <summary>The default limits.</summary>
    public static ReadLimits Default { get; } = new();

    /// <summary>The size of a file in bytes, after decompression. The default is 512 MiB.</summary>
    public long MaxFileBytes { get; init; } = 512L << 20;

    /// <summary>How many times its own size a compressed file may expand to, once past 32 MiB. The default is 200.</summary>
    public long MaxExpansion { get; init; } = 200;

    /// <summary>The turns of all of a SIF file's loops together. The default is 10⁹.</summary>
    public long MaxLoopTurns { get; init; } = 1_000_000_000;

    /// <summary>The depth to which expressions or loops nest. The default is 10⁶.</summary>
    public int MaxNesting { get; init; } = 1_000_000;

    /// <summary>The number of variables, of constraints, or of a matrix's rows. The default is 5·10⁷.</summary>
    public int MaxDimension { get; init; } = 50_000_000;

    /// <summary>The cause of a refusal, with the way to raise the limit.</summary>
    /// <param name="what">What is too large, as in "The file has 10 variables".</param>
    /// <param name="limit">The name of the property that was passed.</param>
    internal string Exceeded(string what, string limit)
    {
        (long value, string flag) = limit switch
        {
            nameof(MaxFileBytes) => (MaxFileBytes, "--max-file-bytes"),
            nameof(MaxExpansion) => (MaxExpansion, "--max-expansion"),
            nameof(MaxLoopTurns) => (MaxLoopTurns, "--max-loop-turns"),
            nameof(MaxNesting) => (MaxNesting, "--max-nesting"),
            nameof(MaxDimension) => (MaxDimension, "--max-dimension"),
            _ => throw new ArgumentOutOfRangeException(nameof(limit)),
        };
        return FormattableString.Invariant($"{what}; the limit is {value}. If that is intended, raise ReadLimits.{limit} ({flag} on the command line).");
    }
}

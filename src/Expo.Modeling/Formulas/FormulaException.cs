namespace Expo.Modeling;

/// <summary>A formula's text has a mistake. The message gives its column and its cause.</summary>
public sealed class FormulaException : FormatException
{
    internal FormulaException(int position, string cause)
        : base(Invariant($"Column {position + 1} of the formula: {cause}")) => Column = position + 1;

    /// <summary>Where the mistake is, counted in characters from 1.</summary>
    public int Column { get; }
}

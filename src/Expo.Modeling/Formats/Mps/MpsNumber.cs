namespace Expo.Modeling.Formats.Mps;

/// <summary>The numbers of an MPS file, with all their digits.</summary>
internal static class MpsNumber<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static T Bound(ReadOnlySpan<char> text, LineReader lines) =>
        NumberText.TryParseFortran(text, out T value) ? value : throw lines.Error(NumberText.NotANumber(text));

    public static T Coefficient(ReadOnlySpan<char> text, LineReader lines) => Bound(text, lines) is var value && T.IsFinite(value)
        ? value
        : throw lines.Error($"The coefficient {Printable.Quote(text)} is not finite in {typeof(T).Name}.");
}

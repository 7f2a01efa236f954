using Expo.Modeling.Formats;
using Expo.Modeling.Formats.Ampl;
using Expo.Modeling.Formats.Mps;
using Expo.Modeling.Formats.Sif;

namespace Expo.Modeling;

/// <summary>Reads problems from SIF, AMPL .nl and MPS files.</summary>
public static class ProblemFile
{
    /// <summary>Reads a problem, with its constants parsed in <typeparamref name="T"/>. The file may be compressed with gzip.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="path">The file. Its extension, or failing that its content, tells the format.</param>
    /// <param name="parameters">New values for a SIF file's <c>$-PARAMETER</c>s, by name.</param>
    /// <param name="limits">How much the file may ask for; <see cref="ReadLimits.Default"/> if null.</param>
    /// <param name="progress">Is told the fraction of the reading that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InputException">The file cannot be read. The message names the line and the cause.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static Problem<T> Read<T>(
        string path,
        IReadOnlyDictionary<string, string>? parameters = null,
        ReadLimits? limits = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
        where T : unmanaged, IFloatingPointIeee754<T> => Read<T>(Open(path, limits, relaxesIntegers: false, progress, cancellationToken), parameters);

    /// <summary>Reads a problem as <c>Read</c> does, but lets integer variables take any value within their bounds, where <c>Read</c> refuses them.</summary>
    /// <inheritdoc cref="Read{T}(string, IReadOnlyDictionary{string, string}, ReadLimits, IProgress{double}, CancellationToken)"/>
    public static Problem<T> ReadRelaxation<T>(
        string path, ReadLimits? limits = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
        where T : unmanaged, IFloatingPointIeee754<T> => Read<T>(Open(path, limits, relaxesIntegers: true, progress, cancellationToken), null);

    internal static ReadContext Open(string path, ReadLimits? limits, bool relaxesIntegers, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(TextInput.Open(path, limits), limits ?? ReadLimits.Default, progress, cancellationToken) { RelaxesIntegers = relaxesIntegers };
    }

    internal static Problem<T> Read<T>(ReadContext context, IReadOnlyDictionary<string, string>? parameters)
        where T : unmanaged, IFloatingPointIeee754<T> => FormatOf(context.Input) switch
        {
            Format.Sif => SifReader<T>.Read(context, parameters),
            _ when parameters is { Count: > 0 } =>
                throw context.Error(0, $"There is no parameter named {Printable.Quote(parameters.Keys.First())}: only SIF files have parameters."),
            Format.Mps => MpsReader<T>.Read(context),
            _ => new NlReader<T>(context).Read().Problem,
        };

    private static Format FormatOf(TextInput input) => TextInput.Extension(input.Name) switch
    {
        ".nl" => Format.Ampl,
        ".sif" => Format.Sif,
        ".mps" or ".qps" => Format.Mps,
        _ when input.Text().AsSpan().TrimStart() is ['g' or 'b', >= '0' and <= '9', ..] => Format.Ampl,
        _ => MpsHeadings.IsMps(input.Lines()) ? Format.Mps : Format.Sif,
    };

    private enum Format
    {
        Sif,
        Ampl,
        Mps,
    }
}

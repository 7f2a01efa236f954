using Expo.Modeling.Ampl;
using Expo.Modeling.Sif;

namespace Expo.Modeling;

/// <summary>Reads problems from SIF and AMPL .nl files.</summary>
public static class ProblemFile
{
    /// <summary>Reads a problem, with its constants parsed in <typeparamref name="T"/>. The file may be compressed with gzip.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="path">The file. Its extension, or failing that its first line, tells the format.</param>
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
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(path);
        return Read<T>(new ReadContext(TextInput.Open(path, limits), limits ?? ReadLimits.Default, progress, cancellationToken), parameters);
    }

    internal static Problem<T> Read<T>(ReadContext context, IReadOnlyDictionary<string, string>? parameters)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!IsAmpl(context.Input))
            return SifReader<T>.Read(context, parameters);

        return parameters is { Count: > 0 }
            ? throw context.Error(0, $"There is no parameter named {Printable.Quote(parameters.Keys.First())}: only SIF files have parameters.")
            : new NlReader<T>(context).Read();
    }

    private static bool IsAmpl(TextInput input) => TextInput.Extension(input.Name) switch
    {
        ".nl" => true,
        ".sif" => false,
        _ => input.Text().AsSpan().TrimStart() is ['g' or 'b', >= '0' and <= '9', ..],
    };
}

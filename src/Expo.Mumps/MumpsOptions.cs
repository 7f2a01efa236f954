namespace Expo.Mumps;

/// <summary>The settings of a <see cref="MumpsSession"/>. Give every rank the same.</summary>
public sealed record MumpsOptions
{
    /// <summary>
    /// The path or file name of MUMPS's double-precision library, such as <c>libdmumps.so</c>. The default is the environment
    /// variable <c>EXPO_MUMPS</c>. Null tries the usual names.
    /// </summary>
    public string? Library { get; init; } = Environment.GetEnvironmentVariable(Native.MumpsLibrary.Variable);

    /// <summary>A folder, which every rank must have, for the factor to be kept in. Null keeps it in memory.</summary>
    public string? OutOfCoreFolder { get; init; }
}

namespace Expo.Mumps;

/// <summary>MUMPS cannot start: a library is missing or of an unknown kind, or an option is wrong. The message says what to do.</summary>
public sealed class MumpsException : Exception
{
    internal MumpsException(string message)
        : base(message)
    {
    }
}

namespace Expo.Method;

/// <summary>Whether a soft penalty has more to do.</summary>
internal enum SoftVerdict
{
    Continue,

    /// <summary>The violation has fallen enough for the stiff penalty.</summary>
    Recovered,

    /// <summary>The violation is at a stationary point.</summary>
    Stationary,
}

namespace Expo.Local.InteriorPoint.Parameters;

/// <summary>How the steps of a run have gone.</summary>
internal readonly record struct StepRecord<T>
{
    public int Taken { get; init; }

    /// <summary>Line searches in a row that found nothing.</summary>
    public int Failed { get; init; }

    /// <summary>Steps in a row that went a small share of the way.</summary>
    public int Short { get; init; }

    /// <summary>Steps in a row that hardly changed v.</summary>
    public int Tiny { get; init; }

    /// <summary>Directions in a row that met a bound before half their length.</summary>
    public int Blocked { get; init; }

    /// <summary>The multiple of its direction that the last step went.</summary>
    public T Length { get; init; }

    /// <summary>The derivative of φ along the last direction.</summary>
    public T Slope { get; init; }

    /// <summary>The largest change that the last direction would make in an entry of v, relative to that entry.</summary>
    public T RelativeSize { get; init; }

    /// <summary>The same for x, but relative to the variable's unit where that is larger.</summary>
    public T Stride { get; init; }

    /// <summary>The δ of the last direction.</summary>
    public T Shift { get; init; }

    /// <summary>Whether that δ was chosen without trying zero.</summary>
    public bool IsDamped { get; init; }

    /// <summary>The strides made since the Hessian was evaluated.</summary>
    public T Staleness { get; init; }

    /// <summary>Whether they are so short that it is as good as the present point's.</summary>
    public bool IsAtRest { get; init; }

    /// <summary>Whether the steps are no longer than those that rounding alone drives along flat directions.</summary>
    public bool IsNearRest { get; init; }
}

namespace Expo.Modeling.Dynamics;

/// <summary>Checked measurements, at the distinct times from the initial one on.</summary>
internal sealed class OdeData<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public OdeData(IReadOnlyList<T> times, IReadOnlyList<IReadOnlyList<T>> measurements, OdeFitOptions<T> options)
    {
        (T[] given, OutputCount) = (Arguments<T>.Finite(times, nameof(times)), Arguments<T>.RequireItems(measurements, nameof(measurements)).Count);
        T[] deviations = Arguments<T>.NotNegative(options.Deviations, nameof(options.Deviations), OutputCount, nameof(measurements))
            ?? [.. Enumerable.Repeat(T.One, OutputCount)];
        T first = options.InitialTime ?? given.DefaultIfEmpty().Min();
        if (Array.IndexOf(deviations, T.Zero) is >= 0 and int exact)
            throw new ArgumentException(Invariant($"Deviations[{exact}] is 0, but must be positive."), nameof(options));
        if (Array.FindIndex(given, time => !(time >= first && T.IsFinite(first))) is >= 0 and int early)
            throw new ArgumentException(Invariant($"times[{early}] is {given[early]}, which is not after the initial time, {first}."), nameof(times));

        Times = [.. given.Append(first).Order().Distinct()];
        for (int j = 0; j < OutputCount; j++)
        {
            Arguments<T>.RequireCount(measurements[j].Count, Invariant($"measurements[{j}]"), given.Length, nameof(times));
            for (int k = 0; k < given.Length; k++)
            {
                if (T.IsInfinity(measurements[j][k]))
                    throw new ArgumentException(Invariant($"measurements[{j}][{k}] is infinite; a missing one is NaN."), nameof(measurements));
                if (!T.IsNaN(measurements[j][k]))
                    Points.Add((Array.BinarySearch(Times, given[k]), j, measurements[j][k], deviations[j]));
            }
        }

        if (Times.Length < 2 || Points.Count == 0)
            throw new ArgumentException("There is no measurement after the initial time.", nameof(measurements));
    }

    public T[] Times { get; }

    public int OutputCount { get; }

    public List<(int Node, int Output, T Value, T Deviation)> Points { get; } = [];
}

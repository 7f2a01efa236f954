namespace Expo.Modeling.Fitting;

/// <summary>
/// Places to try when a fit ends badly. A nonlinear parameter is as a rule a place on a predictor's axis, a width, a rate,
/// or some orders of magnitude from its start, so those are the guesses, and they follow the units of the data.
/// </summary>
internal sealed class OtherStarts<T>(FitObjective<T> objective)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A sweep tries one parameter at every half decade over so many decades each way.
    private const int SweptDecades = 8;
    private const int GuessesForEach = 60;
    private const int MostGuesses = 400;

    // The decades around its start, and below or above a predictor's span, in which a guess falls.
    private const double DecadesFromStart = 3;
    private const double DecadesFromSpan = 2.3;

    private readonly Unknowns<T> unknowns = objective.Unknowns;
    private readonly int[] nonlinear = [.. Enumerable.Range(0, objective.Unknowns.Count).Where(j => !objective.IsLinear[j] && !objective.Unknowns.IsFixed(j))];
    private readonly T[] spans = Array.ConvertAll(objective.Data.Predictors, column => column.Max() - column.Min());
    private Noise noise = new(1);

    public bool AreNone => nonlinear.Length == 0;

    /// <summary>Points that differ from the given one in one parameter, and then points that may differ in all.</summary>
    public IEnumerable<T[]> Around(T[] p)
    {
        foreach (int j in nonlinear)
        {
            T size = SizeOf(j);
            for (int half = -2 * SweptDecades; half <= 2 * SweptDecades; half++)
            {
                T value = size * T.Exp10(Scalar.Of<T>(half / 2.0));
                yield return With(p, j, value);
                if (half % 2 == 0)
                    yield return With(p, j, -value);
            }
        }

        for (int guess = 0; guess < Math.Min(MostGuesses, GuessesForEach * nonlinear.Length); guess++)
        {
            T[] point = [.. guess % 2 == 0 ? p : unknowns.Start];
            foreach (int j in nonlinear)
                point[j] = Uniform() * nonlinear.Length < 1 || Uniform() < 0.5 ? Guess(j) : point[j];
            yield return point;
        }
    }

    private T SizeOf(int j) => T.IsZero(unknowns.Start[j]) ? T.One : unknowns.Start[j];

    private T[] With(T[] p, int j, T value)
    {
        T[] point = [.. p];
        point[j] = unknowns.Clamp(j, value);
        return point;
    }

    private T Guess(int j)
    {
        int axis = Pick(spans.Length);
        T[] column = objective.Data.Predictors[axis];
        T sign = Uniform() < 0.25 == T.IsNegative(unknowns.Start[j]) ? T.One : T.NegativeOne;
        T guess = Pick(4) switch
        {
            0 => column[Pick(column.Length)],
            1 => sign * spans[axis] / Decades(0, DecadesFromSpan),
            2 => sign * Decades(0, DecadesFromSpan) / spans[axis],
            _ => sign * T.Abs(SizeOf(j)) * Decades(-DecadesFromStart, DecadesFromStart),
        };

        (T lower, T upper) = (unknowns.Lower[j], unknowns.Upper[j]);
        return T.IsFinite(guess) && guess > lower && guess < upper ? guess
            : T.IsFinite(upper - lower) ? T.Lerp(lower, upper, Scalar.Of<T>(Uniform()))
            : T.IsFinite(guess) ? unknowns.Clamp(j, (2 * unknowns.Clamp(j, guess)) - guess)
            : unknowns.Start[j];
    }

    private double Uniform() => (noise.Next<double>() + 1) / 2;

    private int Pick(int count) => (int)(Uniform() * count);

    private T Decades(double least, double most) => T.Exp10(Scalar.Of<T>(double.Lerp(least, most, Uniform())));
}

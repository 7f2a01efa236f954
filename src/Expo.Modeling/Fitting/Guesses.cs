namespace Expo.Modeling.Fitting;

/// <summary>
/// Places to try when a fit ends badly. A nonlinear parameter is as a rule a place on a predictor's axis, a width, a rate,
/// or some orders of magnitude from its start, so those are the guesses, and they follow the units of the data.
/// </summary>
internal sealed class Guesses<T>(Box<T> box, T[][] predictors)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int GuessesForEach = 60;
    private const int MostGuesses = 400;

    // The decades around its start, and below or above a predictor's span, in which a guess falls.
    private const double DecadesFromStart = 3;
    private const double DecadesFromSpan = 2.3;

    private readonly T[] spans = Array.ConvertAll(predictors, column => column.Max() - column.Min());
    private Noise noise = new(1);

    /// <summary>Points that differ from the given one, or from the start, in some of the nonlinear parameters.</summary>
    public IEnumerable<T[]> Around(T[] p, int[] nonlinear)
    {
        for (int guess = 0; guess < Math.Min(MostGuesses, GuessesForEach * nonlinear.Length); guess++)
        {
            T[] point = [.. guess % 2 == 0 ? p : box.Start];
            foreach (int j in nonlinear)
                point[j] = Uniform() * nonlinear.Length < 1 || Uniform() < 0.5 ? Guess(j) : point[j];
            yield return point;
        }
    }

    private T Guess(int j)
    {
        int axis = Pick(spans.Length);
        T[] column = predictors.ElementAtOrDefault(axis) ?? [];
        T sign = Uniform() < 0.25 == T.IsNegative(box.Start[j]) ? T.One : T.NegativeOne;
        T guess = (column.Length > 0 ? Pick(4) : -1) switch
        {
            0 => column[Pick(column.Length)],
            1 => sign * spans[axis] / Decades(0, DecadesFromSpan),
            2 => sign * Decades(0, DecadesFromSpan) / spans[axis],
            _ => sign * box.Size(j, T.Zero) * Decades(-DecadesFromStart, DecadesFromStart),
        };

        (T lower, T upper) = (box.Lower[j], box.Upper[j]);
        return T.IsFinite(guess) && guess > lower && guess < upper ? guess
            : T.IsFinite(upper - lower) ? T.Lerp(lower, upper, Scalar.Of<T>(Uniform()))
            : T.IsFinite(guess) ? box.Clamp(j, (2 * box.Clamp(j, guess)) - guess)
            : box.Start[j];
    }

    private double Uniform() => (noise.Next<double>() + 1) / 2;

    private int Pick(int count) => (int)(Uniform() * count);

    private T Decades(double least, double most) => T.Exp10(Scalar.Of<T>(double.Lerp(least, most, Uniform())));
}

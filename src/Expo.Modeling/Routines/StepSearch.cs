namespace Expo.Modeling.Routines;

/// <summary>
/// Finds the step for the differences along one axis, for some of a function's outputs, when nothing tells the input's scale or the code's noise.
/// A step is as good as a cubic fits over it. Too long a one meets higher terms, and too short a one noise, so the search goes both ways.
/// </summary>
/// <param name="measure">The size of those outputs' part of a vector.</param>
/// <param name="flatMisfit">Equal values may be a flat function or a staircase. They give way to a step whose misfit is below this.</param>
internal sealed class StepSearch<T>(Func<T[], T> measure, double flatMisfit)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>This share of an input's size suits a central difference of a function that is exact to rounding.</summary>
    public static readonly T FirstShare = Precision<T>.EpsilonTo(1.0 / 3);

    // Each step differs from the last by this factor, so many times at most.
    private const int Factor = 32, MostSteps = 10;

    // Among many shorter steps, noise alone will fit one fairly well. So they count only below this share of a flat function's misfit.
    private const double Convincing = 0.03;

    // Noise in the samples puts about this many times itself into the fourth coefficient.
    private const double NoiseGain = 4;

    private static readonly T Agreement = Precision<T>.EpsilonTo(0.4);

    // A second difference balances its errors at ε^¼, not ε^⅓.
    private static readonly T MostWidening = Precision<T>.EpsilonTo(-1.0 / 12);

    private bool wantsShorter = true, wantsLonger = true;

    /// <summary>The best step's polynomials; null if the function has no value beside the point.</summary>
    public Stencil<T>? Best { get; private set; }

    /// <summary>Their fourth term, or their rounding, over their first two.</summary>
    public T Misfit { get; private set; } = T.PositiveInfinity;

    /// <summary>Whether that is as small as the precision allows.</summary>
    public bool IsSmooth => Misfit <= Agreement;

    /// <summary>The most noise that the values can have.</summary>
    public T Noise { get; private set; }

    /// <summary>Whether the values have differed at any step.</summary>
    public bool HasVaried { get; private set; }

    /// <summary>The step for second differences, which is longer if that gives them half the digits.</summary>
    public T SecondStep { get; private set; }

    private bool IsFlat => Misfit == Scalar.Of<T>(flatMisfit);

    /// <summary>Runs the searches for several parts of the outputs on the same samples.</summary>
    public static void Run(StepSearch<T>[] parts, Func<T, Stencil<T>?> sample, T first, T longest)
    {
        for ((T step, int round) = (first, 0); round <= MostSteps && Array.Exists(parts, part => part.wantsShorter); step /= (double)Factor, round++)
        {
            Stencil<T>? stencil = sample(step);
            foreach (StepSearch<T> part in parts.Where(part => part.wantsShorter))
                part.wantsShorter = stencil is null || part.Offer(stencil, isShorter: true, isFirst: round == 0);
        }

        // Beside an output that changes, one that does not is taken not to depend on this input.
        bool areAllFlat = Array.TrueForAll(parts, part => part.IsFlat);
        foreach (StepSearch<T> part in parts)
            part.wantsLonger &= areAllFlat || !part.IsFlat;
        for (T step = first; step < longest && Array.Exists(parts, part => part.wantsLonger);)
        {
            Stencil<T>? stencil = sample(step = T.Min(Factor * step, longest));
            foreach (StepSearch<T> part in parts.Where(part => part.wantsLonger))
                part.wantsLonger = stencil is not null && part.Offer(stencil, isShorter: false, isFirst: false);
        }
    }

    /// <summary>Returns whether it is worth going on the same way.</summary>
    private bool Offer(Stencil<T> stencil, bool isShorter, bool isFirst)
    {
        // The third term foretells the fourth, which may vanish by chance.
        (T bend, T third, T fourth) = (measure(stencil.Terms[2]), measure(stencil.Terms[3]), measure(stencil.Terms[4]));
        (T signal, T rounding) = (measure(stencil.Terms[1]) + bend, NoiseGain * Precision<T>.Epsilon * measure(stencil.Terms[0]));
        T rest = fourth + (third / signal * third), misfit = T.IsZero(signal) ? Scalar.Of<T>(flatMisfit) : T.Max(rest, rounding) / signal;
        HasVaried |= !T.IsZero(signal);
        bool isChance = isShorter && !isFirst && !T.IsZero(signal) && misfit > Convincing * flatMisfit;
        bool isBetter = misfit < Misfit && !isChance, isNearlyRight = T.Min(misfit, Misfit) < T.Sqrt(Agreement);
        if (isBetter)
        {
            (Best, Misfit, Noise) = (stencil, misfit, fourth / NoiseGain);
            T widening = T.MaxNumber(T.One, T.Min(MostWidening, T.Sqrt(rounding / bend / Precision<T>.SqrtEpsilon)));
            SecondStep = T.Abs(stencil.Step) * (IsSmooth ? widening : T.One);
        }

        if (IsSmooth || T.IsNaN(misfit) || (isShorter && !isFirst && isBetter && isNearlyRight))
            wantsLonger = false;
        return !IsSmooth && !T.IsNaN(misfit) && (isBetter || !isNearlyRight) && (!isShorter || rest > rounding);
    }
}

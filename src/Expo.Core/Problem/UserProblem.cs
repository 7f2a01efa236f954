using static Expo.SolveFailureException;

namespace Expo;

/// <summary>One solve's bounds, start and callbacks, checked, in the user's units.</summary>
internal sealed class UserProblem<T>(Structure structure, Names names)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly bool[] isFixed = new bool[structure.N];
    private bool hasFixed;

    public int N { get; } = structure.N;

    public int M { get; } = structure.M;

    public Names Names { get; } = names;

    /// <summary>The lower bounds of x, then of c; −∞ where absent.</summary>
    public T[] Lower { get; } = new T[structure.Order];

    /// <summary>The upper bounds of x, then of c; +∞ where absent.</summary>
    public T[] Upper { get; } = new T[structure.Order];

    /// <summary>The starting x, moved into its bounds.</summary>
    public T[] Start { get; } = new T[structure.N];

    /// <summary>Whether each variable is fixed; empty if none is.</summary>
    public ReadOnlySpan<bool> FixedVariables => hasFixed ? isFixed : [];

    public Box<T> Box => field ??= new(Start, Lower, Upper);

    /// <summary>The callbacks; set for the length of a solve.</summary>
    public IProblemFunctions<T> Functions { get; set; } = null!;

    /// <summary>The formulas behind the callbacks, if they are a model's or a file's.</summary>
    public IFormulas<T>? Formulas { get; private set; }

    /// <summary>Whether every callback is that of <see cref="Formulas"/>.</summary>
    public bool IsAllFormulas { get; private set; }

    /// <summary>What stands in for the derivatives, and knows their errors; null if they are given.</summary>
    public IApproximation<T>? Differences { get; set; }

    /// <summary>Whether someone wrote the derivatives, so that they may be wrong.</summary>
    public bool HasWrittenDerivatives { get; private set; }

    /// <summary>What is declared or proved of the functions.</summary>
    public ProblemTraits Traits { get; set; }

    /// <summary>Whether it is a linear program, or a quadratic one that is known to be convex.</summary>
    public bool IsConvexProgram => Is(ProblemTraits.LinearConstraints | ProblemTraits.ConstantHessian | ProblemTraits.Convex);

    public bool Is(ProblemTraits traits) => Traits.Has(traits);

    /// <summary>Finds out where the values and the derivatives come from, and what is known of them.</summary>
    public void NoteOrigin(IProblemFunctions<T> functions, ProblemTraits declared = ProblemTraits.None)
    {
        var delegates = functions as DelegateFunctions<T>;
        Formulas = (delegates is null ? functions : delegates.Fc?.Target) as IFormulas<T>;
        bool areFormulasOwn = delegates is null
            || ((delegates.Gj?.Target ?? delegates.G?.Target) == Formulas && (delegates.Hl?.Target ?? Formulas) == Formulas);
        IsAllFormulas = areFormulasOwn && Formulas is not null;
        HasWrittenDerivatives = Differences is null && !(areFormulasOwn && Formulas is { HasAutomaticDerivatives: true });
        Traits = declared | (Formulas?.Traits(Lower.AsSpan(N), Upper.AsSpan(N)) ?? 0) | (M == 0 ? ProblemTraits.LinearConstraints : 0);
        Traits |= Is(ProblemTraits.LinearConstraints) ? ProblemTraits.ConvexConstraints : 0;
    }

    public bool IsFixed(int index) => Lower[index] == Upper[index];

    public void Load(in SolveArguments<T> arguments, Control<T> control)
    {
        LoadBounds(arguments.XLower, arguments.XUpper, 0, control.Infinity);
        LoadBounds(arguments.CLower, arguments.CUpper, N, control.Infinity);
        RequireFinite(arguments.X, 0, "starting value");
        (T[] start, T[] lower, T[] upper) = (Start, Lower, Upper);
        for (int j = 0; j < start.Length; j++)
            (start[j], isFixed[j]) = (Clamp(arguments.X[j], lower[j], upper[j]), lower[j] == upper[j]);

        hasFixed = isFixed.AsSpan().Contains(true);
        if (!control.WarmStart)
            return;

        RequireFinite(arguments.Z, 0, "starting multiplier");
        RequireFinite(arguments.Y, N, "starting multiplier");
    }

    private void LoadBounds(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, int offset, T infinity)
    {
        for (int k = 0; k < lower.Length; k++)
        {
            if (T.IsNaN(lower[k]) || T.IsNaN(upper[k]))
                throw BadInput(
                    $"The {(T.IsNaN(lower[k]) ? "lower" : "upper")} bound of {Names.Of(offset + k, N)} is NaN; use an infinity where there is no bound.");
            if (T.IsPositiveInfinity(lower[k]))
                throw BadInput($"The lower bound of {Names.Of(offset + k, N)} is +infinity in this precision, which no value meets; ",
                    "use -infinity where there is no lower bound.");
            if (T.IsNegativeInfinity(upper[k]))
                throw BadInput($"The upper bound of {Names.Of(offset + k, N)} is -infinity in this precision, which no value meets; ",
                    "use +infinity where there is no upper bound.");
            if (lower[k] > upper[k])
                throw new SolveFailureException(Status.InconsistentBounds,
                    Invariant($"The lower bound {lower[k]} of {Names.Of(offset + k, N)} is above its upper bound {upper[k]}; correct one of them."));

            (Lower[offset + k], Upper[offset + k]) = StatedBounds.InForce(lower[k], upper[k], infinity);
        }
    }

    private void RequireFinite(ReadOnlySpan<T> values, int offset, string what)
    {
        if (IndexOfNotFinite(values) is >= 0 and int k)
            throw BadInput($"The {what} of {Names.Of(offset + k, N)} is {values[k]}; give a finite number.");
    }
}

using Expo.Modeling.Fitting;
using Expo.Modeling.Likelihood;

namespace Expo.Modeling;

#pragma warning disable RS0026 // The overloads differ in their required arguments, so no call is ambiguous.

// The ways to estimate parameters beyond one formula and one data set.
public static partial class Optimizer
{
    /// <summary>Fits plain code that gives the curve at one point. It never sees parameters outside the bounds, and may be noisy or return NaN.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="function">Gives the curve, from the parameters and the predictor.</param>
    /// <param name="x">The predictor's value at each point.</param>
    /// <param name="y">The observed value at each point.</param>
    /// <param name="start">A guess for each parameter.</param>
    /// <param name="lower">A lower bound for each parameter, −∞ for none.</param>
    /// <param name="upper">An upper bound for each parameter, +∞ for none.</param>
    /// <param name="options">Weights, fixed parameters, constraints, a robust loss, names and threads.</param>
    /// <param name="control">Limits, cancellation, progress and the log.</param>
    /// <param name="jacobian">Gives its slope by each parameter; null for differences.</param>
    /// <exception cref="ArgumentException">A value is not finite, lengths differ, or there are fewer points than parameters.</exception>
    [OverloadResolutionPriority(1)]
    public static FitResult<T> FitFunction<T>(
        Func<T[], T, T> function, IReadOnlyList<T> x, IReadOnlyList<T> y, IReadOnlyList<T> start, IReadOnlyList<T>? lower = null,
        IReadOnlyList<T>? upper = null, FitOptions<T>? options = null, Control<T>? control = null, Func<T[], T, T[]>? jacobian = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        var code = CodeCurve<T>.Pointwise(1, (p, at, i) => function(p, at[0][i]), jacobian is null ? null : (p, at, i) => jacobian(p, at[0][i]));
        return new Fitter<T>(FitStatement<T>.Of(_ => code, [Arguments<T>.Finite(x, nameof(x))], y, start, lower, upper, options), control).Solve();
    }

    /// <summary>Fits plain code that gives the whole curve at once, as a simulation does. It is handed all of x, and its Jacobian has a row for each.</summary>
    /// <inheritdoc cref="FitFunction{T}(Func{T[], T, T}, IReadOnlyList{T}, IReadOnlyList{T}, IReadOnlyList{T},
    /// IReadOnlyList{T}, IReadOnlyList{T}, FitOptions{T}, Control{T}, Func{T[], T, T[]})"/>
    public static FitResult<T> FitFunction<T>(
        Func<T[], T[], T[]> function, IReadOnlyList<T> x, IReadOnlyList<T> y, IReadOnlyList<T> start, IReadOnlyList<T>? lower = null,
        IReadOnlyList<T>? upper = null, FitOptions<T>? options = null, Control<T>? control = null, Func<T[], T[], T[,]>? jacobian = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        T[] all = Arguments<T>.Finite(x, nameof(x));
        return new Fitter<T>(FitStatement<T>.Of(_ => CodeCurve<T>.Whole(all, function, jacobian), [all], y, start, lower, upper, options), control).Solve();
    }

    /// <summary>Fits plain code of several predictors. x holds a column of values for each, and the code is handed one of each.</summary>
    /// <inheritdoc cref="FitFunction{T}(Func{T[], T, T}, IReadOnlyList{T}, IReadOnlyList{T}, IReadOnlyList{T},
    /// IReadOnlyList{T}, IReadOnlyList{T}, FitOptions{T}, Control{T}, Func{T[], T, T[]})"/>
    public static FitResult<T> FitFunction<T>(
        Func<T[], T[], T> function, IReadOnlyList<IReadOnlyList<T>> x, IReadOnlyList<T> y, IReadOnlyList<T> start, IReadOnlyList<T>? lower = null,
        IReadOnlyList<T>? upper = null, FitOptions<T>? options = null, Control<T>? control = null, Func<T[], T[], T[]>? jacobian = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        static T[] Row(T[][] columns, int i) => Array.ConvertAll(columns, column => column[i]);
        T[][] all = Arguments<T>.Columns(x, nameof(x));
        var code = CodeCurve<T>.Pointwise(all.Length, (p, at, i) => function(p, Row(at, i)), jacobian is null ? null : (p, at, i) => jacobian(p, Row(at, i)));
        return new Fitter<T>(FitStatement<T>.Of(_ => code, all, y, start, lower, upper, options), control).Solve();
    }

    /// <summary>Minimises the sum of the squares of residuals that plain code gives. It never sees parameters outside the bounds.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="residuals">Gives the same number of residuals each time. They may be noisy, or NaN where there are none.</param>
    /// <param name="start">A guess for each parameter.</param>
    /// <param name="lower">A lower bound for each parameter, −∞ for none.</param>
    /// <param name="upper">An upper bound for each parameter, +∞ for none.</param>
    /// <param name="options">Weights, fixed parameters, constraints, a robust loss, names and threads.</param>
    /// <param name="control">Limits, cancellation, progress and the log.</param>
    /// <param name="jacobian">Gives the slope of each residual, in a row, by each parameter; null for differences.</param>
    /// <exception cref="ArgumentException">The start is not finite, or lengths differ.</exception>
    public static FitResult<T> LeastSquares<T>(
        Func<T[], T[]> residuals, IReadOnlyList<T> start, IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null,
        FitOptions<T>? options = null, Control<T>? control = null, Func<T[], T[,]>? jacobian = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(residuals);
        return new Fitter<T>(FitStatement<T>.OfResiduals(residuals, jacobian, start, lower, upper, options), control).Solve();
    }

    /// <summary>
    /// Fits several data sets that share parameters. Weights and residuals list the sets one after another, and a prediction takes x and the set's number.
    /// </summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="formula">Gives a set's curve, from the parameters, the predictor and the set's number. It is called once for each set.</param>
    /// <param name="x">The predictor's values in each set.</param>
    /// <param name="y">The observed values in each set.</param>
    /// <param name="start">A guess for each parameter.</param>
    /// <param name="lower">A lower bound for each parameter, −∞ for none.</param>
    /// <param name="upper">An upper bound for each parameter, +∞ for none.</param>
    /// <param name="options">Weights, fixed parameters, constraints, a robust loss and names.</param>
    /// <param name="control">Limits, cancellation, progress and the log.</param>
    /// <exception cref="ArgumentException">A value is not finite, lengths differ, or there are fewer points than parameters.</exception>
    public static FitResult<T> FitJointly<T>(
        Func<Expression<T>[], Expression<T>, int, Expression<T>> formula, IReadOnlyList<IReadOnlyList<T>> x, IReadOnlyList<IReadOnlyList<T>> y,
        IReadOnlyList<T> start, IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null, FitOptions<T>? options = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(formula);
        (T[][] places, T[][] values) = (Arguments<T>.Columns(x, nameof(x)), Arguments<T>.Columns(y, nameof(y)));
        foreach ((int k, (T[] first, T[] second)) in Arguments<T>.Pairs(places, values).Index())
            Arguments<T>.RequireCount(first.Length, Invariant($"x[{k}]"), second.Length, Invariant($"y[{k}]"));
        return new Fitter<T>(
            FitStatement<T>.Joint((p, t) => [.. places.Select((_, k) => formula([.. p], t, k))], places, values, start, lower, upper, options),
            control).Solve();
    }

    /// <summary>
    /// Fits complex data, such as an impedance, as two sets: the real parts are set 0 and the imaginary parts set 1. A weight may serve both parts of a point.
    /// </summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="formula">The curve, from real parameters and a real predictor. It is called once.</param>
    /// <param name="x">The predictor's value at each point.</param>
    /// <param name="real">The real part of each observation.</param>
    /// <param name="imaginary">Its imaginary part.</param>
    /// <param name="start">A guess for each parameter.</param>
    /// <param name="lower">A lower bound for each parameter, −∞ for none.</param>
    /// <param name="upper">An upper bound for each parameter, +∞ for none.</param>
    /// <param name="options">Weights, fixed parameters, constraints, a robust loss and names.</param>
    /// <param name="control">Limits, cancellation, progress and the log.</param>
    /// <exception cref="ArgumentException">A value is not finite, lengths differ, or there are fewer points than parameters.</exception>
    public static FitResult<T> FitComplex<T>(
        Func<Expression<T>[], Expression<T>, ComplexExpression<T>> formula, IReadOnlyList<T> x, IReadOnlyList<T> real, IReadOnlyList<T> imaginary,
        IReadOnlyList<T> start, IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null, FitOptions<T>? options = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(formula);
        if (options?.XErrors is not null)
            throw new ArgumentException("A complex fit cannot have XErrors.", nameof(options));

        T[] places = Arguments<T>.Finite(x, nameof(x));
        T[][] parts = [Arguments<T>.Finite(real, nameof(real)), Arguments<T>.Finite(imaginary, nameof(imaginary))];
        Arguments<T>.RequireCount(real.Count, nameof(real), x.Count, nameof(x));
        Arguments<T>.RequireCount(imaginary.Count, nameof(imaginary), x.Count, nameof(x));
        options = options?.Weights is { } weights && weights.Count == x.Count ? options with { Weights = [.. weights, .. weights] } : options;
        return new Fitter<T>(
            FitStatement<T>.Joint((p, t) => formula(p, t) is var z ? [z.Real, z.Imaginary] : [], [places, places], parts, start, lower, upper, options),
            control).Solve();
    }

    /// <summary>Traces a fit once, to be run on many data sets.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="formula">The curve, built from operators and <see cref="Functions"/>. It is called once.</param>
    /// <param name="x">The predictor's usual values, which fix the length of a data set.</param>
    /// <param name="start">The usual guess for each parameter.</param>
    /// <param name="lower">A lower bound for each parameter, −∞ for none.</param>
    /// <param name="upper">An upper bound for each parameter, +∞ for none.</param>
    /// <param name="options">The usual weights, fixed parameters, constraints, a robust loss and names.</param>
    /// <param name="control">The limits of each run, and cancellation.</param>
    /// <exception cref="ArgumentException">A value is not finite, lengths differ, or there are fewer points than parameters.</exception>
    public static PreparedFit<T> PrepareFit<T>(
        Func<Expression<T>[], Expression<T>, Expression<T>> formula, IReadOnlyList<T> x, IReadOnlyList<T> start,
        IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null, FitOptions<T>? options = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(formula);
        T[] places = [.. Arguments<T>.Finite(x, nameof(x))];
        return new(FitStatement<T>.Traced((p, row) => formula(p, row[0]), [places], places, start, lower, upper, options), control);
    }

    /// <summary>Finds the parameters for which the data are most likely.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="logLikelihood">Gives one row's log-likelihood, from the parameters and the row's entries. It is called once.</param>
    /// <param name="columns">The data, as columns of equal length.</param>
    /// <param name="start">A guess for each parameter.</param>
    /// <param name="lower">A lower bound for each parameter, −∞ for none.</param>
    /// <param name="upper">An upper bound for each parameter, +∞ for none.</param>
    /// <param name="options">Weights, fixed parameters, constraints, robust errors and names.</param>
    /// <param name="control">The solver's options.</param>
    /// <exception cref="ArgumentException">A value is not finite, or lengths differ.</exception>
    public static LikelihoodResult<T> MaximizeLikelihood<T>(
        Func<Expression<T>[], Expression<T>[], Expression<T>> logLikelihood, IReadOnlyList<IReadOnlyList<T>> columns, IReadOnlyList<T> start,
        IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null, LikelihoodOptions<T>? options = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(logLikelihood);
        Unknowns<T> unknowns = Unknowns<T>.Read(start, lower, upper, options?.Fixed, options?.Names, options?.Constraints);
        var likelihood = new LogLikelihood<T>(logLikelihood, Arguments<T>.Columns(columns, nameof(columns)), options?.Weights, unknowns);
        return new Maximizer<T>(likelihood, unknowns, control ?? new()).Solve(options?.RobustErrors == true);
    }
}

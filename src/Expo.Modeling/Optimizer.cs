using Expo.Modeling.Delegates;
using Expo.Modeling.Fitting;
using Expo.Modeling.Generic;

namespace Expo.Modeling;

#pragma warning disable RS0026 // The overloads differ in their required arguments, so no call is ambiguous.

/// <summary>Estimates parameters from data, minimises a function, or solves equations, in one call.</summary>
public static partial class Optimizer
{
    /// <summary>Finds the parameters p for which formula(p, x) comes closest to y.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="formula">The curve, built from operators and <see cref="Functions"/>. It is called once.</param>
    /// <param name="x">The predictor's value at each point.</param>
    /// <param name="y">The observed value at each point.</param>
    /// <param name="start">A guess for each parameter.</param>
    /// <param name="lower">A lower bound for each parameter, −∞ for none.</param>
    /// <param name="upper">An upper bound for each parameter, +∞ for none.</param>
    /// <param name="options">Weights, fixed parameters, constraints, a robust loss and names.</param>
    /// <param name="control">Limits, cancellation, progress and the log.</param>
    /// <exception cref="ArgumentException">A value is not finite, lengths differ, or there are fewer points than parameters.</exception>
    public static FitResult<T> Fit<T>(
        Func<Expression<T>[], Expression<T>, Expression<T>> formula, IReadOnlyList<T> x, IReadOnlyList<T> y, IReadOnlyList<T> start,
        IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null, FitOptions<T>? options = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(formula);
        return new Fitter<T>(
            FitStatement<T>.Traced((p, row) => formula(p, row[0]), [Arguments<T>.Finite(x, nameof(x))], y, start, lower, upper, options), control).Solve();
    }

    /// <summary>Fits a formula of several predictors. x holds a column of values for each, and the formula is handed one of each.</summary>
    /// <inheritdoc cref="Fit{T}(Func{Expression{T}[], Expression{T}, Expression{T}},
    /// IReadOnlyList{T}, IReadOnlyList{T}, IReadOnlyList{T}, IReadOnlyList{T}, IReadOnlyList{T}, FitOptions{T}, Control{T})"/>
    public static FitResult<T> Fit<T>(
        Func<Expression<T>[], Expression<T>[], Expression<T>> formula, IReadOnlyList<IReadOnlyList<T>> x, IReadOnlyList<T> y, IReadOnlyList<T> start,
        IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null, FitOptions<T>? options = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(formula);
        return new Fitter<T>(FitStatement<T>.Traced(formula, Arguments<T>.Columns(x, nameof(x)), y, start, lower, upper, options), control).Solve();
    }

    /// <summary>Finds a local minimiser of a function that you have already written. Its derivatives come from differences.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="function">The function. It never sees a point outside the bounds, and may return NaN where it has no value.</param>
    /// <param name="start">A guess for each variable.</param>
    /// <param name="lower">A lower bound for each variable, −∞ for none.</param>
    /// <param name="upper">An upper bound for each variable, +∞ for none.</param>
    /// <param name="constraints">Functions that must each lie between two bounds.</param>
    /// <param name="gradient">The function's gradient, if you have it.</param>
    /// <param name="control">Limits, cancellation, progress and the log.</param>
    /// <exception cref="ArgumentException">The start is not finite, or lengths differ.</exception>
    public static Solution<T> Minimize<T>(
        Func<T[], T> function, IReadOnlyList<T> start, IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null,
        IEnumerable<(T Lower, Func<T[], T> Function, T Upper)>? constraints = null, Func<T[], T[]>? gradient = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        return new DelegateProblem<T>(function, gradient, Arguments<T>.Constraints(constraints), Arguments<T>.Box(start, lower, upper)).Solve(control ?? new());
    }

    /// <summary>Finds a local minimiser of generic-math code, with exact sparse first and second derivatives.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="function">The function.</param>
    /// <param name="start">A guess for each variable.</param>
    /// <param name="lower">A lower bound for each variable, −∞ for none.</param>
    /// <param name="upper">An upper bound for each variable, +∞ for none.</param>
    /// <param name="constraints">Functions that must each lie between two bounds.</param>
    /// <param name="control">The solver's options.</param>
    /// <exception cref="ArgumentException">The start is not finite, or lengths differ.</exception>
    /// <exception cref="InvalidOperationException">The derivatives are too dense to store.</exception>
    public static Solution<T> Minimize<T>(
        IGenericFunction function, IReadOnlyList<T> start, IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null,
        IEnumerable<(T Lower, IGenericFunction Function, T Upper)>? constraints = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        return new GenericProblem<T>(function, Arguments<T>.Constraints(constraints), Arguments<T>.Box(start, lower, upper)).Solve(control ?? new());
    }

    /// <summary>Finds where a function is zero, to the last bits, between two points at which it has opposite signs. The root is entry 0 of X.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="function">The function. A pole or a jump at which it changes sign is not taken for a root.</param>
    /// <param name="lower">One end of the bracket.</param>
    /// <param name="upper">The other.</param>
    /// <param name="control">Limits, cancellation, progress and the log.</param>
    /// <exception cref="ArgumentException">The ends are not finite and in order, or the signs there are not opposite.</exception>
    public static Solution<T> FindRoot<T>(Func<T, T> function, T lower, T upper, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        return new ScalarRoot<T>(function, control ?? new()).Solve(lower, upper);
    }

    /// <summary>Finds where several functions are all zero. If it finds no such point, the status is <see cref="Status.Infeasible"/> or a failure.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="equations">Gives the functions' values. It never sees a point outside the bounds, and may return NaN where it has none.</param>
    /// <param name="start">A guess for each unknown.</param>
    /// <param name="lower">A lower bound for each unknown, −∞ for none.</param>
    /// <param name="upper">An upper bound for each unknown, +∞ for none.</param>
    /// <param name="jacobian">Gives the slope of each function, in a row, by each unknown; null for differences.</param>
    /// <param name="control">The solver's options.</param>
    /// <exception cref="ArgumentException">The start is not finite, or lengths differ.</exception>
    public static Solution<T> FindRoot<T>(
        Func<T[], T[]> equations, IReadOnlyList<T> start, IReadOnlyList<T>? lower = null, IReadOnlyList<T>? upper = null,
        Func<T[], T[,]>? jacobian = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(equations);
        return new RootSystem<T>(equations, jacobian, Arguments<T>.Box(start, lower, upper)).Solve(control ?? new());
    }
}

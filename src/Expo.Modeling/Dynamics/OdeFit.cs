using Expo.Modeling.Solving;
using static Expo.Scalar;

namespace Expo.Modeling.Dynamics;

/// <summary>
/// Fits a differential equation by multiple shooting (Bock 1981). The state at each measured time is an unknown that starts on the data,
/// so poor parameters show as gaps between the pieces, and never as a solution that runs away.
/// </summary>
internal sealed class OdeFit<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Poor parameters may call for far more steps than the answer will, so they get no more than twice these.
    private const int StepsAtGuess = 4;

    // The stages before the last only find a start.
    private const int PreludeIterations = 100;

    // In the first guess, states that the measurements leave open follow their neighbours with this weight.
    private const double Smoothing = 1e-3;

    private readonly Rates<T> rates;
    private readonly VectorFunction<T> initial, outputs;
    private readonly OdeData<T> data;
    private readonly OdeFitOptions<T> options;

    // The unit of the residuals, in which an open gap of some share of a state's size weighs as much as that share of the largest measurement.
    private readonly T height;
    private ShotPieces<T> pieces;
    private T[][] states;
    private Control<T> control = new();
    private Deadline deadline = Deadline.None;
    private Inform<T> spent;

    public OdeFit(Rates<T> rates, Func<Expression<T>[], Expression<T>[]> initial, OdeData<T> data, Box<T> box, OdeFitOptions<T> options)
    {
        (this.rates, this.data, this.options, Box, Parameters) = (rates, data, options, box, [.. box.Start]);
        this.initial = VectorFunction.Trace(box.Count, initial, "initial state");
        int n = this.initial.OutputCount;
        Rates<T> measured = options.Outputs ?? ((_, x, _) => x[..Math.Min(n, data.OutputCount)]);
        outputs = VectorFunction.Trace<T>(1 + n + box.Count, v => measured(v[0], v[1..(1 + n)], v[(1 + n)..]), "outputs");
        Arguments<T>.RequireCount(data.OutputCount, "measurements", outputs.OutputCount, options.Outputs is null ? "the state" : nameof(options.Outputs));
        Names = [.. options.Names ?? box.Start.Select((_, j) => Invariant($"p[{j}]"))];
        Arguments<T>.RequireCount(Names.Length, nameof(options.Names), box.Count, "start");
        if (!(options.Tolerance > T.Zero))
            throw new ArgumentException(Invariant($"Tolerance is {options.Tolerance}, but must be positive."), nameof(options));
        T[] first = Arguments<T>.Finite(this.initial.Evaluate(Parameters), nameof(initial));
        (states, height) = ([.. data.Times.Select(_ => first)], UnitOf(data.Points.Max(point => T.Abs(point.Value) / point.Deviation)));

        // Until the guess has been made, a state's size is that of its initial value, or of the data.
        T measuredSize = data.Points.Max(point => T.Abs(point.Value));
        pieces = new(rates, data.Times, [.. first.Select(value => UnitOf(T.Max(T.Abs(value), measuredSize)))], Array.ConvertAll(box.Start, UnitOf), options);
    }

    private enum Stage
    {
        /// <summary>Brings the states onto the data, with the parameters held and no regard for the equation.</summary>
        Guess,

        /// <summary>The gaps are residuals, so the states stay near the data while the parameters come near their values.</summary>
        OpenGaps,

        /// <summary>The gaps are constraints.</summary>
        Closed,
    }

    public Box<T> Box { get; }

    public string[] Names { get; }

    public T[] Parameters { get; private set; }

    public T SumOfSquares { get; private set; }

    public int Freedom => Math.Max(0, data.Points.Count - Enumerable.Range(0, Box.Count).Count(j => !Box.IsFixed(j)));

    public OdeFitResult<T> Solve(Control<T> given)
    {
        (control, deadline) = (given, Deadline.Of(given));
        Run(Stage.Guess);
        T[][] guess = states;

        // Open gaps draw in far starts, but let a state that is not measured run away. So the second attempt does without.
        Solution<T>? solution = Attempt(guess, opensGaps: true);
        if (solution is null && !spent.Status.IsLimit())
            solution = Attempt(guess, opensGaps: false);

        T[,] covariance = solution?.Covariance([.. solution.Model!.Variables.Take(Box.Count)]) ?? new T[Box.Count, Box.Count];
        T variance = solution is null || Freedom == 0 ? T.NaN : SumOfSquares / (height * height * T.CreateChecked(Freedom));
        for (int i = 0; i < Box.Count; i++)
        {
            for (int j = 0; j < Box.Count; j++)
                covariance[i, j] *= variance * pieces.ParameterUnits[i] * pieces.ParameterUnits[j];
        }

        return new(this, spent with { Objective = SumOfSquares }, covariance);
    }

    public T[] StateAt(T time)
    {
        if (!(time >= data.Times[0] && time <= data.Times[^1]))
            throw new ArgumentOutOfRangeException(nameof(time), time, Invariant($"The fit lasts from {data.Times[0]} to {data.Times[^1]}."));
        int found = Array.BinarySearch(data.Times, time);
        return found >= 0 ? [.. states[found]] : pieces.Evaluate(~found - 1, states[~found - 1], Parameters, time);
    }

    private ShotPieces<T> NewPieces() =>
        new(rates, data.Times, Array.ConvertAll(ShotPieces<T>.Sizes(states), UnitOf), Array.ConvertAll(Box.Start, UnitOf), options);

    /// <summary>Null if it fails.</summary>
    private Solution<T>? Attempt(T[][] guess, bool opensGaps)
    {
        (Parameters, states) = ([.. Box.Start], guess);
        (pieces = NewPieces()).Refine(states, Parameters, StepsAtGuess);
        if (opensGaps)
        {
            Run(Stage.OpenGaps);
            pieces.Refine(states, Parameters, StepsAtGuess);
        }

        Solution<T> solution = Run(Stage.Closed);
        while (spent.Status == Status.Solved && pieces.Refine(states, Parameters, ShotPieces<T>.MostSteps))
        {
            if (Array.FindIndex(pieces.Steps, steps => steps > ShotPieces<T>.MostSteps) is >= 0 and int k)
                return Fail(Invariant($"The integration misses its tolerance with {ShotPieces<T>.MostSteps} steps after the time {data.Times[k]}; ")
                    + (options.IsStiff ? "raise it, or add times whose measurements are NaN." : "set IsStiff, or start elsewhere."));
            solution = Run(Stage.Closed);
        }

        return spent.Status != Status.Solved ? null : pieces.AreJoined(states, Parameters, initial.Evaluate(Parameters)) ? solution
            : Fail("The equation is so sensitive at these parameters that its pieces do not join; bound them, start elsewhere, or measure more often.");
    }

    private Solution<T>? Fail(string message)
    {
        spent = spent with { Status = Status.StepTooSmall, Message = message, Proved = false };
        return null;
    }

    private Solution<T> Run(Stage stage)
    {
        (var model, T[] units, T[] sizes) = (new Model<T> { Name = "fit" }, pieces.ParameterUnits, pieces.StateUnits);
        (T[] lower, T[] upper) = stage == Stage.Guess ? (Parameters, Parameters) : (Box.Lower, Box.Upper);
        Variable<T>[] v = [.. units.Select((unit, j) => model.AddVariable(Parameters[j] / unit, lower[j] / unit, upper[j] / unit, Names[j]))];
        Variable<T>[][] x = [.. data.Times.Select((time, k) =>
            sizes.Select((size, j) => model.AddVariable(states[k][j] / size, name: Invariant($"x[{j}] at {time}"))).ToArray())];
        Expression<T>[] p = [.. v.Zip(units, (entry, unit) => unit * entry)];
        Expression<T>[][] y = [.. x.Select((state, k) => outputs.Call([data.Times[k], .. state.Zip(sizes, (entry, size) => size * entry), .. p]))];
        data.Points.ForEach(point => model.AddResiduals([(y[point.Node][point.Output] - point.Value) / (height * point.Deviation)]));
        for (int k = 0; k < x.Length; k++)
        {
            Expression<T>[] reached = k == 0 ? [.. initial.Call(p).Zip(sizes, (entry, size) => entry / size)]
                : stage == Stage.Guess ? x[k - 1] : pieces.Call(k - 1, x[k - 1], v);
            if (stage == Stage.Closed)
                model.AddEqualities(x[k], reached, Invariant($"the gap at {data.Times[k]}"));
            else
                model.AddResiduals([.. x[k].Zip(reached, (own, end) => Of<T>(stage == Stage.Guess ? Smoothing : 1) * (own - end))]);
        }

        Solution<T>? solution = null;
        spent = Sequel<T>.Solve(control, deadline, spent, rest => solution = model.Solve(stage == Stage.Closed ? rest : rest with
        {
            MaxIterations = rest.IterationsUpTo(PreludeIterations),
            MaxRestarts = 0,
            IsPrelude = true,
        })).Inform;
        T[] Values(Variable<T>[] variables, T[] scales) => [.. variables.Zip(scales, (variable, scale) => scale * solution![variable.Index])];
        (Parameters, states) = (Values(v, units), Array.ConvertAll(x, state => Values(state, sizes)));
        SumOfSquares = data.Points
            .Select(point => (outputs.Evaluate([data.Times[point.Node], .. states[point.Node], .. Parameters])[point.Output] - point.Value) / point.Deviation)
            .Aggregate(T.Zero, (sum, residual) => sum + (residual * residual));
        return solution!;
    }
}

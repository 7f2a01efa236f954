namespace Expo.Modeling.Delegates;

/// <summary>Solves one equation in a bracket. A sign may also change at a pole or a jump, which is no root.</summary>
internal sealed class ScalarRoot<T>(Func<T, T> function, Control<T> control)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // At a root, the change across the last bits of x is below this share of that across a quarter of its digits. A cube root's is too.
    private const double Vanished = 0.1;
    private static readonly T Around = Precision<T>.EpsilonTo(0.25);

    private readonly Supervisor<T> supervisor = new(control);
    private T tried;

    public Solution<T> Solve(T lower, T upper)
    {
        if (!(lower <= upper && T.IsFinite(lower) && T.IsFinite(upper)))
            throw new ArgumentException(Invariant($"The bracket is {lower} to {upper}, but needs two finite numbers in order."), nameof(lower));

        (Bracket<T> bracket, Inform<T> verdict) = (new((lower, T.NaN), (lower, T.NaN)), default);
        SolveFailureException? failure = supervisor.Run(() =>
        {
            (T below, T above) = (Evaluate(lower), Evaluate(upper));
            if (T.IsNaN(below) || T.IsNaN(above) || T.Sign(below) * T.Sign(above) > 0)
                throw new ArgumentException(Invariant($"The function is {below} at {lower} and {above} at {upper}, but must change sign between them."));

            bracket = new((upper, above), (lower, below));
            T root = bracket.Close(x => Step(bracket.Best, x), T.Zero);
            verdict = T.IsNaN(root) ? Verdict(Status.EvaluationFailed, Invariant($"The function has no value at {tried}; choose a bracket in its domain."))
                : T.IsZero(bracket.Best.F) || bracket.Jump <= Vanished * ChangeAround(root, lower, upper)
                    ? Verdict(Status.Solved, "The root is right to the last bits of x.")
                : Verdict(Status.StepTooSmall,
                    Invariant($"The function changes sign at {root} without vanishing, as at a pole, a jump or in noise; choose another bracket."));
        });
        (T x, T f) = bracket.Best;
        Inform<T> inform = (failure?.ToInform<T>() ?? verdict) with
        {
            Objective = T.Zero,
            PrimalInfeasibility = T.Abs(f),
            DualInfeasibility = T.Zero,
            ComplementarySlackness = T.Zero,
            Accuracy = T.Abs(f),
        };
        return new(supervisor.Conclude(inform), [x], [T.Zero], [T.Zero], [f]);
    }

    private static Inform<T> Verdict(Status status, string message) => new() { Status = status, Message = message };

    private T Evaluate(T x)
    {
        supervisor.Clock.Read();
        supervisor.CountFunctionEvaluation();
        return function(tried = x);
    }

    private T Step((T X, T F) best, T x)
    {
        supervisor.Report(supervisor.Describe(T.Zero, T.Zero, T.One, [best.X]) with { PrimalInfeasibility = T.Abs(best.F) });
        supervisor.PermitIteration();
        supervisor.CountIteration();
        return Evaluate(x);
    }

    private T ChangeAround(T root, T lower, T upper)
    {
        T reach = Around * T.Max(T.Abs(root), Precision<T>.SqrtEpsilon * T.Min(T.One, upper - lower));
        return T.Abs(Evaluate(T.Min(upper, root + reach)) - Evaluate(T.Max(lower, root - reach)));
    }
}

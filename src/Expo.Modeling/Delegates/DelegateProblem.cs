using Expo.Monitoring;

namespace Expo.Modeling.Delegates;

/// <summary>Minimises plain delegates: by <see cref="ValueDescent{T}"/> where that applies, and otherwise by the general solver.</summary>
internal sealed class DelegateProblem<T>(Func<T[], T> objective, Func<T[], T[]>? gradient, (T Lower, Func<T[], T> Function, T Upper)[] constraints, Box<T> box)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Solution<T> Solve(Control<T> control)
    {
        // The general solver also knows what to do about a start that has no value, and about bad options.
        bool suits = gradient is null && constraints.Length == 0 && box.Count <= ValueDescent<T>.MostVariables;
        return (suits ? Descend(new(control)) : null) ?? new DifferencedProblem<T>(objective, gradient, constraints, box, control).Solve();
    }

    private Solution<T>? Descend(Supervisor<T> supervisor)
    {
        T Counted(T[] x)
        {
            supervisor.CountFunctionEvaluation();
            supervisor.Clock.Switch(Phase.Callbacks);
            T value = objective(x);
            supervisor.Clock.Switch(Phase.Method);
            return value;
        }

        supervisor.Start();
        ValueDescent<T>? descent = null;
        (Status Status, string Message) verdict;
        try
        {
            ControlCheck.Validate(supervisor.Control);
            supervisor.CreateAliveFile();
            if (Counted([.. box.Start]) is var value && !T.IsFinite(value))
                return null;
            verdict = (descent = new(Counted, box, value, supervisor)).Solve();
        }
        catch (SolveFailureException failure)
        {
            verdict = (failure.Status, failure.Message);
        }

        return descent is null ? null : new(
            supervisor.Conclude(new() { Status = verdict.Status, Message = verdict.Message, Objective = descent.Value, DualInfeasibility = descent.DualInfeasibility }),
            descent.X, [], descent.Z, []);
    }
}

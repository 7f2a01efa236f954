using Expo.Method.Parameters;
using Expo.Method.Termination;

namespace Expo.Method.Recovery;

/// <summary>What a remedy did, and so how much the other parts must forget.</summary>
internal enum Relief
{
    /// <summary>Nothing: it does not apply, or did not help.</summary>
    None,

    /// <summary>It moved the point, and the steps go on as they were.</summary>
    Moved,

    /// <summary>It changed the subproblem, so what the steps have learnt is stale.</summary>
    NewPhase,

    /// <summary>It started again.</summary>
    NewRun,
}

/// <summary>Something to try when the steps halt. <see cref="Iteration{T}"/> states the order.</summary>
internal interface IRemedy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What it last did, for the log.</summary>
    string Action { get; }

    /// <summary>Forgets the last run.</summary>
    void BeginRun()
    {
    }

    Relief Try(Halt halt, in Standing<T> standing, in StepRecord<T> steps);
}

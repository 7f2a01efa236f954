namespace Expo.Local.InteriorPoint.Recovery;

/// <summary>What a recovery did, and so how much the other parts must forget.</summary>
internal enum Change
{
    /// <summary>Nothing: it does not apply, or did not help.</summary>
    None,

    /// <summary>It moved the point, and the steps go on as they were.</summary>
    Moved,

    /// <summary>It changed the subproblem, so what the steps have learnt is stale.</summary>
    NewPhase,
}

/// <summary>Something to try when the steps stop. <see cref="InteriorPointSolver{T}"/> states the order.</summary>
internal interface IRecovery<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What it last did, for the log.</summary>
    string Action { get; }

    /// <summary>Forgets the last run.</summary>
    void BeginRun()
    {
    }

    Change Try(StopReason stop, in RunState<T> state, in StepRecord<T> steps);
}

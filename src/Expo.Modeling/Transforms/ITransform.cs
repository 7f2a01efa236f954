namespace Expo.Modeling.Transforms;

/// <summary>Restates a problem as another with the same solutions, and knows the way back.</summary>
internal interface ITransform<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The new problem; null if there is nothing to restate.</summary>
    Problem<T>? Result { get; }

    /// <summary>Whether it is still exact, now that bounds or parameters may have changed.</summary>
    bool Holds();

    /// <summary>Brings the new problem up to date, and takes a start to it. Null stands for each problem's own start.</summary>
    StartPoint<T>? Forward(StartPoint<T>? start);

    IterationReport<T> Back(IterationReport<T> report);

    Solution<T> Back(Solution<T> solution);
}

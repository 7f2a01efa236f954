namespace Expo.Modeling.Evaluation;

/// <summary>Is told the steps by which a plan works out its rows' values, in order. A slot that no step writes is a variable or is constant.</summary>
internal interface IPlanReader<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    void Apply(Instruction step);

    void Sum(int target, ReadOnlySpan<int> sources, ReadOnlySpan<T> weights);

    /// <summary>A call, whose outputs go to the first target and then to slots a stride apart.</summary>
    void Call(Routine<T> routine, ReadOnlySpan<int> sources, int firstTarget, int stride);

    /// <summary>The objective, and then each constraint.</summary>
    void Row(ReadOnlySpan<int> sources, ReadOnlySpan<T> weights);
}

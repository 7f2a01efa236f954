namespace Expo.Modeling.Evaluation;

/// <summary>Is told the steps by which a plan works out its rows' values, in order. A slot that no step writes is a variable or is constant.</summary>
internal interface IPlanReader<T>
{
    void Apply(Instruction step);

    void Sum(int target, ReadOnlySpan<int> sources, ReadOnlySpan<T> weights);

    /// <summary>The objective, and then each constraint.</summary>
    void Row(ReadOnlySpan<int> sources, ReadOnlySpan<T> weights);
}

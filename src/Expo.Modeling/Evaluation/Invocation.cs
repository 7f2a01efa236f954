namespace Expo.Modeling.Evaluation;

/// <summary>One call of a routine on a tape: the columns of its arguments, and of the outputs that are used.</summary>
internal sealed class Invocation<T>(Routine<T> routine, int[] sources)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] inputs = new T[routine.InputCount], outputs = new T[routine.OutputCount];
    private readonly List<(int Output, int Slot)> targets = [];

    /// <summary>Adds an output to its call. Returns the call if it is new, and so has to go on the tape.</summary>
    public static Invocation<T>? Start(ExpressionGraph<T> graph, int output, Func<int, int> slotOf, Dictionary<(int, int), Invocation<T>> started)
    {
        (Node at, Node leaf) = (graph[output], graph[graph[output].B]);
        ref Invocation<T>? call = ref CollectionsMarshal.GetValueRefOrAddDefault(started, (at.A, leaf.A), out bool isKnown);
        (call ??= new(graph.RoutineOf(at.B), [.. graph.ArgumentsOf(at.A).Select(slotOf)])).targets.Add((leaf.B, slotOf(output)));
        return isKnown ? null : call;
    }

    /// <summary>A row that repeats the one before it, as the padding of a column does, costs no call.</summary>
    public void Run(T[] slots, int length)
    {
        for (int row = 0; row < length; row++)
        {
            bool isSame = row > 0;
            for (int k = 0; k < inputs.Length; k++)
                (isSame, inputs[k]) = (isSame && inputs[k].Equals(slots[sources[k] + row]), slots[sources[k] + row]);
            if (!isSame)
                routine.Evaluate(inputs, outputs);
            foreach ((int output, int slot) in CollectionsMarshal.AsSpan(targets))
                slots[slot + row] = outputs[output];
        }
    }
}

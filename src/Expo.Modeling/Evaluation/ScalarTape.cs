namespace Expo.Modeling.Evaluation;

/// <summary>An operation on slots.</summary>
internal readonly record struct Instruction(Operation Operation, int Target, int A, int B, int C);

/// <summary>Operations on slots, one after another: the steps of elements that are too few of a kind to be worth a batch, or some nodes of a graph.</summary>
internal sealed class ScalarTape<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<Instruction> instructions = [];
    private List<Invocation<T>>? calls;

    public void Add(Instruction instruction) => instructions.Add(instruction);

    public void AddCall(Invocation<T> call)
    {
        instructions.Add(new(Operation.Invoke, 0, 0, 0, (calls ??= []).Count));
        calls.Add(call);
    }

    public void Replay(IPlanReader<T> reader) => instructions.ForEach(reader.Apply);

    public void Run(T[] slots)
    {
        foreach (ref readonly Instruction step in CollectionsMarshal.AsSpan(instructions))
        {
            if (step.Operation == Operation.Invoke)
            {
                calls![step.C].Run(slots, 1);
                continue;
            }

            T a = slots[step.A], b = slots[step.B];
            slots[step.Target] = step.Operation == Operation.Multiply ? a * b
                : step.Operation == Operation.Add ? a + b
                : step.Operation == Operation.Subtract ? a - b
                : Arithmetic<T>.Apply(step.Operation, a, b, slots[step.C]);
        }
    }
}

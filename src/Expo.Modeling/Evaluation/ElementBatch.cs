using Expo.Modeling.Expressions;

namespace Expo.Modeling.Evaluation;

/// <summary>
/// Many elements of one kernel, evaluated together: each step runs over a chunk of elements at once,
/// which spreads the cost of interpreting it and fills the processor's vectors.
/// </summary>
internal sealed class ElementBatch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The registers of a chunk should stay in the first-level cache.
    private const int LongestChunk = 128;

    private readonly Step[][] phases = new Step[3][];
    private readonly int[] inputSlots;
    private readonly int chunk;

    public ElementBatch(Network<T> network, ReadOnlySpan<int> elements, int[] slotOf, Workspace<T> workspace)
    {
        Kernel<T> kernel = network.KernelOf(elements[0]);
        KernelLayout layout = kernel.Layout;
        int lanes = ColumnArithmetic<T>.Lanes;
        Stride = (elements.Length + lanes - 1) / lanes * lanes;
        chunk = Math.Min(Stride, LongestChunk);
        First = workspace.Allocate(checked(layout.KeptCount * Stride));
        int firstShared = workspace.Allocate(checked((layout.ColumnCount - layout.KeptCount) * chunk));
        Place PlaceOf(int node) => layout.Column[node] < layout.KeptCount
            ? new(First + (Math.Max(layout.Column[node], 0) * Stride), -1)
            : new(firstShared + ((layout.Column[node] - layout.KeptCount) * chunk), 0);

        // The last element fills the lanes that are left over.
        inputSlots = new int[checked(kernel.InputCount * Stride)];
        for (int index = 0; index < Stride; index++)
        {
            int element = elements[Math.Min(index, elements.Length - 1)];
            ReadOnlySpan<int> inputs = network.Operands(element);
            for (int input = 0; input < kernel.InputCount; input++)
                inputSlots[(input * Stride) + index] = slotOf[inputs[input]];

            T[] values = network.Fix(element);
            foreach (int node in layout.FixedNodes)
            {
                if (index < chunk || layout.Column[node] < layout.KeptCount)
                    workspace.Set(PlaceOf(node).Start + index, values[node]);
            }
        }

        for (int phase = 0; phase < phases.Length; phase++)
        {
            phases[phase] = new Step[layout.Steps[phase].Count];
            for (int k = 0; k < phases[phase].Length; k++)
            {
                int node = layout.Steps[phase][k];
                Node at = kernel.Graph[node];
                phases[phase][k] = at.Operation == Operation.Input
                    ? new(at.Operation, PlaceOf(node), new(at.A * Stride, -1), default, default)
                    : new(at.Operation, PlaceOf(node), PlaceOf(at.A), PlaceOf(at.B), PlaceOf(at.C));
            }
        }
    }

    /// <summary>The slot of the first kept column of the first element. The next element has the next slot.</summary>
    public int First { get; }

    /// <summary>The distance between kept columns.</summary>
    public int Stride { get; }

    public void Run(Phase phase, T[] slots)
    {
        Step[] steps = phases[(int)phase];
        for (int done = 0; done < Stride && steps.Length > 0; done += chunk)
        {
            int length = Math.Min(chunk, Stride - done);
            foreach (ref readonly Step step in steps.AsSpan())
            {
                Span<T> target = slots.AsSpan(step.Target.At(done), length);
                if (step.Operation == Operation.Input)
                    Gather(slots, inputSlots.AsSpan(step.A.At(done), length), target);
                else
                    ColumnArithmetic<T>.Apply(step.Operation, target, slots, step.A.At(done), step.B.At(done), step.C.At(done));
            }
        }
    }

    /// <summary>Tells a reader the steps to the values, one element after another.</summary>
    public void Recite(IPlanReader<T> reader)
    {
        for (int index = 0; index < Stride; index++)
        {
            int lane = index % chunk, done = index - lane;
            foreach (Step step in phases[(int)Phase.Value])
            {
                reader.Apply(step.Operation == Operation.Input
                    ? new(Operation.Copy, step.Target.At(done) + lane, inputSlots[step.A.At(done) + lane], 0, 0)
                    : new(step.Operation, step.Target.At(done) + lane, step.A.At(done) + lane, step.B.At(done) + lane, step.C.At(done) + lane));
            }
        }
    }

    private static void Gather(T[] slots, ReadOnlySpan<int> sources, Span<T> target)
    {
        target = target[..sources.Length];
        for (int k = 0; k < sources.Length; k++)
            target[k] = slots[sources[k]];
    }

    // A kept column (mask −1) moves on with the chunk; a register or a constant (mask 0) stays where it is.
    private readonly record struct Place(int Start, int Mask)
    {
        public int At(int done) => Start + (done & Mask);
    }

    private readonly record struct Step(Operation Operation, Place Target, Place A, Place B, Place C);
}

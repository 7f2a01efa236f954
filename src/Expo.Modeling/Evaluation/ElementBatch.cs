namespace Expo.Modeling.Evaluation;

/// <summary>Many elements of one kernel, evaluated together, a chunk at a time.</summary>
internal sealed class ElementBatch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The registers of a chunk should stay in the first-level cache.
    private const int LongestChunk = 128;

    // Threads share a batch in parts, each with registers of its own. A part has at least so many chunks, to be worth a task.
    private const int MostParts = 8;
    private const int PartChunks = 8;

    private readonly BatchTape<T>[] phases = new BatchTape<T>[3];
    private readonly int[] inputSlots;
    private readonly int chunk, parts, registerSlots;

    public ElementBatch(Network<T> network, ReadOnlySpan<int> elements, int[] slotOf, Workspace<T> workspace)
    {
        Kernel<T> kernel = network.KernelOf(elements[0]);
        KernelLayout layout = kernel.Layout;
        int lanes = ColumnArithmetic<T>.Lanes;
        Stride = (elements.Length + lanes - 1) / lanes * lanes;
        chunk = Math.Min(Stride, LongestChunk);
        First = workspace.Allocate(checked(layout.KeptCount * Stride));
        (parts, registerSlots) = (Math.Clamp(Stride / (PartChunks * chunk), 1, MostParts), checked((layout.ColumnCount - layout.KeptCount) * chunk));
        int firstShared = workspace.Allocate(checked(parts * registerSlots));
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
                int copies = layout.Column[node] < layout.KeptCount ? 1 : index < chunk ? parts : 0;
                for (int part = 0; part < copies; part++)
                    workspace.Set(PlaceOf(node).Start + (part * registerSlots) + index, values[node]);
            }
        }

        for (int phase = 0; phase < phases.Length; phase++)
            phases[phase] = new(kernel.Graph, layout.Steps[phase], PlaceOf);
    }

    /// <summary>The slot of the first kept column of the first element. The next element has the next slot.</summary>
    public int First { get; }

    /// <summary>The distance between kept columns.</summary>
    public int Stride { get; }

    public void Run(Phase phase, T[] slots, Team? team)
    {
        BatchTape<T> tape = phases[(int)phase];
        if (tape.IsEmpty)
            return;

        if (team is not null && parts > 1)
            team.For(Math.Min(parts, team.Size), new Job(this, tape, slots, Math.Min(parts, team.Size)));
        else
            Run(tape, slots, 0, Stride, registers: 0);
    }

    /// <summary>Tells a reader the steps to the values, one element after another.</summary>
    public void Replay(IPlanReader<T> reader)
    {
        for (int index = 0; index < Stride; index++)
        {
            int lane = index % chunk, done = index - lane;
            foreach ((int input, Place target) in phases[(int)Phase.Value].Inputs)
                reader.Apply(new(Operation.Copy, target.At(done) + lane, inputSlots[(input * Stride) + index], 0, 0));
            phases[(int)Phase.Value].Replay(reader, done, lane);
        }
    }

    private static void Gather(Unchecked<T> slots, ReadOnlySpan<int> sources, Span<T> target)
    {
        target = target[..sources.Length];
        for (int k = 0; k < sources.Length; k++)
            target[k] = slots[sources[k]];
    }

    private void Run(BatchTape<T> tape, T[] slots, int first, int end, int registers)
    {
        for (int done = first; done < end; done += chunk)
        {
            int length = Math.Min(chunk, Stride - done);
            foreach ((int input, Place target) in tape.Inputs)
                Gather(new(slots), inputSlots.AsSpan((input * Stride) + done, length), slots.AsSpan(target.At(done, registers), length));
            tape.Run(slots, length, done, registers);
        }
    }

    private readonly struct Job(ElementBatch<T> batch, BatchTape<T> tape, T[] slots, int tasks) : IJob
    {
        public void Run(int task)
        {
            (int start, int end) = Team.Share((batch.Stride + batch.chunk - 1) / batch.chunk, task, tasks);
            batch.Run(tape, slots, start * batch.chunk, end * batch.chunk, task * batch.registerSlots);
        }
    }
}

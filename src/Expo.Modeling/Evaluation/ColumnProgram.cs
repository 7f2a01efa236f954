using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Expo.Modeling.Evaluation;

/// <summary>
/// Some nodes of a graph, evaluated over columns of data a chunk at a time. The first inputs are scalars, the same
/// for every row, and what depends on them alone is worked out once. The other inputs are the columns.
/// </summary>
internal sealed class ColumnProgram<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // From so many bytes on, the columns are pinned and aligned with the cache's lines. A smaller program is made too often for that to pay.
    private const int LeastAlignedBytes = 1 << 14;

    private readonly int scalarCount, chunk, origin;
    private readonly int[] outputs;
    private readonly List<(int Node, int Slot)> broadcasts = [];
    private readonly List<(int Input, int Slot)> inputs = [];
    private readonly List<Invocation<T>> calls = [];
    private readonly GraphTape<T> scalars;
    private readonly ColumnStep<T>[] steps;
    private readonly T[] slots;

    public ColumnProgram(ExpressionGraph<T> graph, int scalarCount, ReadOnlySpan<int> roots, int longestChunk)
    {
        (this.scalarCount, chunk, outputs) = (scalarCount, Padded(longestChunk), roots.ToArray());
        bool[] varies = graph.Dependents(input => input >= scalarCount), needed = graph.Reach(roots);
        var schedule = new ColumnSchedule<T>(graph, varies, roots);
        (slots, origin) = Allocate(checked(schedule.ColumnCount * chunk));
        int SlotOf(int node) => Slot(schedule.ColumnOf(node));
        foreach (int node in schedule.Given)
            (varies[node] ? inputs : broadcasts).Add((varies[node] ? graph[node].A : node, SlotOf(node)));
        foreach (ref int output in outputs.AsSpan())
            output = SlotOf(output);
        scalars = GraphTape<T>.Of(graph, node => (needed[node] || node == ExpressionGraph<T>.One) && !varies[node]);
        steps = Place(graph, schedule.Steps, SlotOf);
    }

    /// <summary>The inputs that it reads from columns.</summary>
    public ReadOnlySpan<(int Input, int Slot)> Inputs => CollectionsMarshal.AsSpan(inputs);

    // The runtime advises against 512 bits on some processors that have them, but these loops gain even there.
    private static bool IsWide => Vector<T>.IsSupported && (Vector512.IsHardwareAccelerated || Avx512F.IsSupported);

    private static int Lanes => IsWide ? Vector512<T>.Count : ColumnArithmetic<T>.Lanes;

    public void SetScalars(ReadOnlySpan<T> values)
    {
        T[] fixedValues = scalars.Run(values, []);
        foreach ((int node, int slot) in broadcasts)
            slots.AsSpan(slot, chunk).Fill(fixedValues[node]);
    }

    public void Run(T[][] columns, int start, int length)
    {
        foreach ((int input, int slot) in Inputs)
            columns[input - scalarCount].AsSpan(start, length).CopyTo(Column(slot, length));
        Run(length);
    }

    public Span<T> Column(int slot, int length) => slots.AsSpan(slot, length);

    /// <summary>Runs on the first entries of the <see cref="Inputs"/>, which the caller has filled.</summary>
    public void Run(int length)
    {
        int padded = Padded(length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(padded, chunk);
        foreach ((_, int slot) in Inputs)
            Column(slot, padded)[length..].Fill(slots[slot + length - 1]);

        if (IsWide)
            Run<Vector512<T>, Lanes512<T>>(padded);
        else if (Lanes > 1 && Lanes == Vector256<T>.Count)
            Run<Vector256<T>, Lanes256<T>>(padded);
        else if (Lanes > 1)
            Run<Vector128<T>, Lanes128<T>>(padded);
        else
            Run<T, ScalarLanes<T>>(padded);
    }

    /// <summary>The values of one root over the last chunk.</summary>
    public ReadOnlySpan<T> Output(int root, int length) => slots.AsSpan(outputs[root], length);

    private static int Padded(int length) => (length + Lanes - 1) / Lanes * Lanes;

    private static (T[] Slots, int Origin) Allocate(int length)
    {
        if ((long)length * Unsafe.SizeOf<T>() < LeastAlignedBytes || Lanes == 1)
            return (new T[length], 0);

        T[] pinned = GC.AllocateArray<T>(length + (CacheLine.Bytes / Unsafe.SizeOf<T>()), pinned: true);
        return (pinned, (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0) & (CacheLine.Bytes - 1)) / Unsafe.SizeOf<T>());
    }

    /// <summary>Runs the sums from a step on, in a loop without calls, and returns the first step that is something else.</summary>
    private static int RunSums<TVector, TLanes>(ReadOnlySpan<ColumnStep<T>> steps, int next, ref T slots, nint length)
        where TVector : struct
        where TLanes : struct, ILanes<TVector, T>
    {
        for (; next < steps.Length && steps[next].Operation == Operation.Add; next++)
        {
            ref readonly ColumnStep<T> step = ref steps[next];
            TVector alpha = TLanes.Broadcast(step.Alpha), beta = TLanes.Broadcast(step.Beta);
            ref T a = ref Unsafe.Add(ref slots, step.A), b = ref Unsafe.Add(ref slots, step.B), target = ref Unsafe.Add(ref slots, step.Target);
            ref T c = ref Unsafe.Add(ref slots, step.C), d = ref Unsafe.Add(ref slots, step.D);
            for (nint k = 0; k < length; k += TLanes.Count)
            {
                TVector first = TLanes.Multiply(TLanes.Load(ref a, k), TLanes.Load(ref b, k));
                TVector second = TLanes.Multiply(TLanes.Load(ref c, k), TLanes.Load(ref d, k));
                TLanes.Store(TLanes.Add(TLanes.Multiply(alpha, first), TLanes.Multiply(beta, second)), ref target, k);
            }
        }

        return next;
    }

    private void Run<TVector, TLanes>(int length)
        where TVector : struct
        where TLanes : struct, ILanes<TVector, T>
    {
        for (int next = 0; (next = RunSums<TVector, TLanes>(steps, next, ref MemoryMarshal.GetArrayDataReference(slots), length)) < steps.Length; next++)
        {
            ref readonly ColumnStep<T> step = ref steps[next];
            if (step.Operation == Operation.Invoke)
                calls[step.A].Run(slots, length);
            else
                ColumnArithmetic<T>.Apply(step.Operation, Column(step.Target, length), slots, step.A, step.B, step.C, isRunOften: true);
        }
    }

    private int Slot(int column) => origin + (column * chunk);

    /// <summary>The steps with slots in place of columns, and one for each call in place of those for its outputs.</summary>
    private ColumnStep<T>[] Place(ExpressionGraph<T> graph, ColumnStep<T>[] planned, Func<int, int> slotOf)
    {
        int count = 0;
        Dictionary<(int, int), Invocation<T>>? started = null;
        foreach (ColumnStep<T> step in planned)
        {
            if (step.Operation != Operation.Invoke)
            {
                planned[count++] = step with { Target = Slot(step.Target), A = Slot(step.A), B = Slot(step.B), C = Slot(step.C), D = Slot(step.D) };
            }
            else if (Invocation<T>.Start(graph, step.Target, slotOf, started ??= []) is { } call)
            {
                planned[count++] = step with { A = calls.Count };
                calls.Add(call);
            }
        }

        Array.Resize(ref planned, count);
        return planned;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Expo.Modeling.Expressions;

namespace Expo.Modeling.Evaluation;

/// <summary>An operation on slots.</summary>
internal readonly record struct Instruction(Operation Operation, int Target, int A, int B, int C);

/// <summary>
/// The steps of elements that are too few of a kind to be worth a batch, one after another.
/// A tape is interpreted until it has run often enough to pay for compiling it.
/// </summary>
internal sealed class ScalarTape<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Compiling an instruction costs about what this many runs of the compiled one save.
    private const int RunsThatPayForCompiling = 50_000;

    // A shorter tape gains less than the call costs, and a longer one's code would not stay in cache.
    private const int ShortestCompiled = 8;
    private const int LongestCompiled = 10_000;

    private readonly List<Instruction> instructions = [];
    private Action<T[]>[]? compiled;

    /// <summary>The runs left until the tape is compiled; negative for never.</summary>
    public long RunsUntilCompiled { get; set; } = RunsThatPayForCompiling;

    public bool IsCompiled => compiled is not null;

    public void Add(Instruction instruction) => instructions.Add(instruction);

    public void Replay(IPlanReader<T> reader) => instructions.ForEach(reader.Apply);

    public void Run(T[] slots)
    {
        if (RunsUntilCompiled-- == 0)
            Compile();

        if (compiled is not null)
        {
            foreach (Action<T[]> part in compiled)
                part(slots);
            return;
        }

        foreach (ref readonly Instruction step in CollectionsMarshal.AsSpan(instructions))
        {
            T a = slots[step.A], b = slots[step.B];
            slots[step.Target] = step.Operation == Operation.Multiply ? a * b
                : step.Operation == Operation.Add ? a + b
                : step.Operation == Operation.Subtract ? a - b
                : Arithmetic<T>.Apply(step.Operation, a, b, slots[step.C]);
        }
    }

    // Out of line, so that a short run never loads the emitter.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Compile()
    {
        // Where the arithmetic is in software, interpreting is a small part of the cost.
        if (RuntimeFeature.IsDynamicCodeSupported && RuntimeFeature.IsDynamicCodeCompiled && Vector<T>.IsSupported && instructions.Count is >= ShortestCompiled and <= LongestCompiled)
            compiled = TapeCompiler<T>.Compile(instructions);
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;
using Expo.Modeling.Expressions;

namespace Expo.Modeling.Evaluation;

/// <summary>Turns a tape into machine code that does the same operations in the same order, and so gives the same bits.</summary>
[RequiresDynamicCode("Emits IL.")]
internal static class TapeCompiler<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The JIT stops inlining and optimising in much longer methods.
    private const int LongestMethod = 200;

    public static Action<T[]>[] Compile(List<Instruction> instructions) => [.. instructions.Chunk(LongestMethod).Select(CompileMethod)];

    private static Action<T[]> CompileMethod(Instruction[] steps)
    {
        var method = new DynamicMethod("Tape", null, [typeof(object), typeof(T[])], typeof(TapeCompiler<T>).Module, skipVisibility: true);
        ILGenerator code = method.GetILGenerator();
        void Address(int slot)
        {
            code.Emit(OpCodes.Ldarg_1);
            code.Emit(OpCodes.Ldc_I4, slot);
        }

        void Load(int slot)
        {
            Address(slot);
            code.Emit(OpCodes.Ldelem, typeof(T));
        }

        // Once the highest slot has passed its bounds check, the JIT drops all the others.
        Load(steps.Max(step => Math.Max(Math.Max(step.Target, step.A), Math.Max(step.B, step.C))));
        code.Emit(OpCodes.Pop);

        MethodInfo general = new Func<Operation, T, T, T, T>(Arithmetic<T>.Apply).Method;
        foreach (Instruction step in steps)
        {
            MethodInfo? inlined = Inlined(step.Operation)?.Method;
            Address(step.Target);
            if (inlined is null)
                code.Emit(OpCodes.Ldc_I4, (int)step.Operation);
            Load(step.A);
            Load(step.B);
            if (inlined is null)
                Load(step.C);
            code.Emit(OpCodes.Call, inlined ?? general);
            code.Emit(OpCodes.Stelem, typeof(T));
        }

        // A delegate bound to a first argument is called without shuffling the others.
        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<Action<T[]>>(steps);
    }

    private static Func<T, T, T>? Inlined(Operation operation) => operation switch
    {
        Operation.Add => Add,
        Operation.Subtract => Subtract,
        Operation.Multiply => Multiply,
        Operation.Divide => Divide,
        _ => null,
    };

    private static T Add(T a, T b) => a + b;

    private static T Subtract(T a, T b) => a - b;

    private static T Multiply(T a, T b) => a * b;

    private static T Divide(T a, T b) => a / b;
}

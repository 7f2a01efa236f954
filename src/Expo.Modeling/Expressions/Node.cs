namespace Expo.Modeling.Expressions;

/// <summary>An operation and its operands. An operand that the operation does not take is 0.</summary>
internal readonly record struct Node(Operation Operation, int A, int B = 0, int C = 0)
{
    public int OperandCount
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Operation < Operation.Copy ? 0 : 1) + (Operation < Operation.Add ? 0 : 1) + (Operation < Operation.Select ? 0 : 1);
    }

    public int this[int operand] => operand == 0 ? A : operand == 1 ? B : C;
}

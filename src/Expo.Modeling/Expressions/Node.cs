namespace Expo.Modeling.Expressions;

/// <summary>An operation and its operands. An operand that the operation does not take is 0.</summary>
internal readonly record struct Node(Operation Operation, int A, int B = 0, int C = 0)
{
    public int OperandCount => Operation switch
    {
        < Operation.Copy => 0,
        < Operation.Add => 1,
        < Operation.Select => 2,
        _ => 3,
    };

    public int this[int operand] => operand == 0 ? A : operand == 1 ? B : C;
}

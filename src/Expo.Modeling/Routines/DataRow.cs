namespace Expo.Modeling.Routines;

/// <summary>The row of some columns that has a given number.</summary>
internal sealed class DataRow<T>(T[][] columns) : Routine<T>("row", 1, columns.Length)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override void Evaluate(ReadOnlySpan<T> inputs, Span<T> outputs)
    {
        int row = int.CreateTruncating(inputs[0]);
        for (int k = 0; k < outputs.Length; k++)
            outputs[k] = columns[k][row];
    }
}

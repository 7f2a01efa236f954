namespace Expo.Modeling.Delegates;

/// <summary>Runs the general solver on callbacks with a dense Jacobian and no Hessian.</summary>
internal static class DenseCallbacks<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static Solution<T> Solve(Control<T> control, Names names, Box<T> box, (T[] Lower, T[] Upper) rows, Supply supply, Action<DelegateFunctions<T>> set)
    {
        (int n, int m) = (box.Count, rows.Lower.Length);
        T[] x = [.. box.Start], y = new T[m], z = new T[n], c = new T[m];
        using var engine = new Engine<T, int>(control with { OneBasedIndexing = false, WarmStart = false }, null) { Names = names };
        if (engine.Import(n, m, new(JacobianPattern.Dense<int>().Stated), new(HessianPattern.Absent<int>().Stated)) == Status.Imported)
        {
            set(engine.Delegates);
            engine.Solve(supply, new(rows.Lower, rows.Upper, box.Lower, box.Upper, x, y, z, c, new T[n]), engine.Delegates);
        }

        return new(engine.Inform, x, y, z, c);
    }
}

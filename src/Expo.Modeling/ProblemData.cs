namespace Expo.Modeling;

/// <summary>All of a problem but its functions, for a reader or a model to fill in.</summary>
internal sealed class ProblemData<T>(string name, int variableCount, int constraintCount)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public string Name { get; } = name;

    public bool Maximize { get; set; }

    public T[] Start { get; } = new T[variableCount];

    public T[] VariableLower { get; } = new T[variableCount];

    public T[] VariableUpper { get; } = new T[variableCount];

    /// <summary>In the problem's own sense.</summary>
    public T[] StartMultipliers { get; } = new T[constraintCount];

    public T[] ConstraintLower { get; } = new T[constraintCount];

    public T[] ConstraintUpper { get; } = new T[constraintCount];

    public required IReadOnlyList<string> VariableNames { get; init; }

    public required IReadOnlyList<string> ConstraintNames { get; init; }

    public IReadOnlyList<string> Warnings { get; set; } = [];

    /// <summary>Whether the file asked for integer values, or the like, which the reader left out.</summary>
    public bool IsRelaxed { get; set; }

    /// <summary>Whether any derivative is a formula from the file, and not derived from its function.</summary>
    public bool HasWrittenDerivatives { get; init; }

    /// <summary>If the objective has residuals, the parameter that switches their own curvature on and off.</summary>
    public int? CurvatureSwitch { get; init; }

    /// <summary>Copies the numbers to the start of a larger problem's.</summary>
    public void CopyTo(ProblemData<T> larger)
    {
        StartMultipliers.CopyTo(larger.StartMultipliers, 0);
        VariableLower.CopyTo(larger.VariableLower, 0);
        VariableUpper.CopyTo(larger.VariableUpper, 0);
        ConstraintLower.CopyTo(larger.ConstraintLower, 0);
        ConstraintUpper.CopyTo(larger.ConstraintUpper, 0);
    }
}

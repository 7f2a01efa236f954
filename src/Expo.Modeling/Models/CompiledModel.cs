namespace Expo.Modeling;

/// <summary>Turns a model into a problem.</summary>
internal static class CompiledModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Builds what stays the same until the model's structure changes.</summary>
    public static Problem<T> Of(Model<T> model, Deadline deadline, out int usedNodes)
    {
        deadline.Check(0, model.Graph.Count);
        (int[] roots, int n) = (model.Roots(), model.Variables.Count);
        var builder = new NetworkBuilder<T>(model.Graph, n, model.AllParameters.Count, roots, deadline: deadline);
        usedNodes = builder.UsedCount;
        var data = new ProblemData<T>(model.Name, n, roots.Length - 1)
        {
            Maximize = model.IsMaximized,
            CurvatureSwitch = model.Residuals?.Switch,
            VariableNames = new NameList(n, j => model.Variables[j].Name),
            ConstraintNames = new NameList(roots.Length - 1, i => model.Constraints[i].Name),
            HasWrittenDerivatives = builder.Network.Routines.Exists(routine => routine.HasWrittenDerivatives),
        };
        for (int row = 0; row < roots.Length; row++)
        {
            deadline.Check(row);
            builder.AddTerms(roots[row], row == 0 && data.Maximize ? T.NegativeOne : T.One);
            builder.Network.EndRow();
        }

        return new(data, builder.Network, cause => new InvalidOperationException(cause));
    }

    /// <summary>Copies all that may change without a rebuild.</summary>
    public static Problem<T> Refresh(Problem<T> problem, Model<T> model, T[] parameters)
    {
        ProblemData<T> data = problem.Data;
        foreach (Variable<T> x in model.Variables)
            (data.Start[x.Index], data.VariableLower[x.Index], data.VariableUpper[x.Index]) = (x.Start, x.Lower, x.Upper);
        foreach (Constraint<T> row in model.Constraints)
            (data.ConstraintLower[row.Index], data.ConstraintUpper[row.Index]) = (row.Lower, row.Upper);
        problem.SetParameters(parameters);
        return problem;
    }
}

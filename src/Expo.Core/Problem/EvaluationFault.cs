namespace Expo;

internal enum Output
{
    Functions,
    Objective,
    Constraint,
    Gradients,
    Gradient,
    Jacobian,
    SecondDerivatives,
    Hessian,
    ObjectiveGradient,
    JacobianProduct,
    HessianProduct,
}

/// <summary>Which output of which callback last failed. It is put into words only if the solve ends on it.</summary>
/// <param name="Output">The output; the plural ones mean that the callback returned false.</param>
/// <param name="Entry">The position in that output.</param>
/// <param name="Row">The constraint, or the Hessian's row.</param>
/// <param name="Column">The variable.</param>
internal readonly record struct EvaluationFault(Output Output, int Entry = 0, int Row = 0, int Column = 0)
{
    /// <summary>Formulas have no callbacks that their user would know by name.</summary>
    public string Describe(Names names, bool areFormulas = false) => Output switch
    {
        Output.Constraint or Output.Jacobian when areFormulas => $"{names.Constraint(Output == Output.Jacobian ? Row : Entry)} or its derivative is not finite",
        Output.Objective or Output.Gradient when areFormulas => "the objective or its derivative is not finite",
        Output.Hessian when areFormulas => $"the second derivative by {names.Variable(Row)} and {names.Variable(Column)} is not finite",
        Output.Functions => "evalFc returned false",
        Output.Objective => "evalFc gave an objective f that is not finite",
        Output.Constraint => $"evalFc gave c[{Entry}], the value of {names.Constraint(Entry)}, that is not finite",
        Output.Gradients => "evalGj returned false",
        Output.Gradient => $"evalGj gave g[{Entry}], the objective's derivative by {names.Variable(Entry)}, that is not finite",
        Output.Jacobian => $"evalGj gave j[{Entry}], the derivative of {names.Constraint(Row)} by {names.Variable(Column)}, that is not finite",
        Output.SecondDerivatives => "evalHl returned false",
        Output.ObjectiveGradient => "evalG returned false",
        Output.JacobianProduct => "evalJacobianProduct returned false, or a product that is not finite",
        Output.HessianProduct => "evalHessianProduct returned false, or a product that is not finite",
        _ => $"evalHl gave h[{Entry}], the second derivative by {names.Variable(Row)} and {names.Variable(Column)}, that is not finite",
    };
}

using System.Linq.Expressions;
using Expo.Modeling;
using Expo.Modeling.Expressions;
using Expo.Tests;
using static System.FormattableString;

namespace Expo.Benchmarks.Fitting;

/// <summary>A case's formula in the languages of the peers, so that all fit the very same one.</summary>
internal sealed class FormulaSource
{
    private readonly ExpressionGraph<double> graph = new();
    private readonly int root;
    private readonly int n;

    public FormulaSource(CurveCase curve)
    {
        var model = new Model<double>();
        n = curve.Start.Length;
        int traced = curve.Formula([.. model.AddVariables(n)], [.. model.AddVariables(curve.X.Length)]).NodeIn(model);
        root = model.Graph.CopyTo(
            graph, [traced], (_, node) => node.Operation == Operation.Power ? new Calculus<double>(graph).Power(node.A, node.B) : null)[0];
    }

    /// <summary>The formula of p[j] and x[k], in the syntax that C++ and Python share.</summary>
    public string Text => Write(root);

    /// <summary>The formula of the parameters and one point's predictors, as machine code.</summary>
    public Func<double[], double[], double> Compile()
    {
        ParameterExpression p = Expression.Parameter(typeof(double[])), x = Expression.Parameter(typeof(double[]));
        Expression Tree(int node) => graph[node] switch
        {
            { Operation: Operation.Constant } => Expression.Constant(graph.ValueOf(node)),
            { Operation: Operation.Input, A: var index } => Expression.ArrayIndex(index < n ? p : x, Expression.Constant(index < n ? index : index - n)),
            { OperandCount: 1 } at => Expression.Call(typeof(Math), at.Operation.ToString(), null, Tree(at.A)),
            var at => Expression.MakeBinary(Enum.Parse<ExpressionType>(at.Operation.ToString()), Tree(at.A), Tree(at.B)),
        };
        return Expression.Lambda<Func<double[], double[], double>>(Tree(root), p, x).Compile();
    }

    private string Write(int node) => graph[node] switch
    {
        { Operation: Operation.Constant } => Invariant($"({graph.ValueOf(node):E16})"),
        { Operation: Operation.Input, A: var index } => index < n ? $"p[{index}]" : $"x[{index - n}]",
        { OperandCount: 1 } at => $"{at.Operation.ToString().ToLowerInvariant()}({Write(at.A)})",
        { Operation: Operation.Power } at => $"pow({Write(at.A)}, {Write(at.B)})",
        var at => $"({Write(at.A)} {"+-*/"[at.Operation - Operation.Add]} {Write(at.B)})",
    };
}

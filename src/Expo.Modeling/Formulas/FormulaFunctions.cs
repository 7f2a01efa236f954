namespace Expo.Modeling.Formulas;

/// <summary>What the operators and functions of a formula's text do.</summary>
internal static class FormulaFunctions
{
    private static readonly Operation[] Plain =
    [
        Operation.Sqrt, Operation.Abs, Operation.Exp, Operation.Log, Operation.Log10, Operation.Sin, Operation.Cos, Operation.Tan, Operation.Asin,
        Operation.Acos, Operation.Atan, Operation.Sinh, Operation.Cosh, Operation.Tanh, Operation.Asinh, Operation.Acosh, Operation.Atanh, Operation.Erf,
        Operation.Erfc, Operation.NormalCdf, Operation.Log1p, Operation.Expm1, Operation.Logistic, Operation.LogGamma, Operation.Atan2, Operation.Hypot,
        Operation.Min, Operation.Max,
    ];

    private static readonly Dictionary<string, Operation> Named = new(Plain.ToDictionary(operation => operation.ToString().ToLowerInvariant()))
    {
        ["ln"] = Operation.Log,
        ["arctan"] = Operation.Atan,
        ["pow"] = Operation.Power,
        ["if"] = Operation.Select,
    };

    public static IEnumerable<string> Names => Named.Keys;

    public static int? Arity(string name) => Named.TryGetValue(name, out Operation operation) ? new Node(operation, 0).OperandCount : null;

    public static Expression<T> Apply<T>(string name, Expression<T>[] operands)
        where T : unmanaged, IFloatingPointIeee754<T> => (name, operands) switch
        {
            (_, []) => T.Pi,
            ("+", [var a]) => a,
            ("-", [var a]) => -a,
            ("+", [var a, var b]) => a + b,
            ("-", [var a, var b]) => a - b,
            ("*", [var a, var b]) => a * b,
            ("/", [var a, var b]) => a / b,
            ("^", [var a, var b]) => Functions.Pow(a, b),
            (_, [var a, var b, var then, var otherwise]) =>
                Functions.If(name switch { "<" => a < b, "<=" => a <= b, ">" => a > b, _ => a >= b }, then, otherwise),
            (_, [var a]) => Expression<T>.Apply(Named[name], a),
            _ => Expression<T>.Apply(Named[name], operands[0], operands[1]),
        };
}

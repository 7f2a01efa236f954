namespace Expo.Modeling.Formats.Sif;

/// <summary>An intrinsic function under its generic name. A null result type means that of the arguments.</summary>
internal sealed record Intrinsic(string Name, int Arguments, FortranType? Result, Operation Operation = Operation.Copy);

/// <summary>Fortran's numerical intrinsic functions, by their generic and their specific names.</summary>
internal static class Intrinsics
{
    private const FortranType Real = FortranType.Real;
    private const FortranType Integer = FortranType.Integer;

    public static Intrinsic? Find(string name) => name switch
    {
        "SQRT" or "DSQRT" => new(name, 1, Real, Operation.Sqrt),
        "EXP" or "DEXP" => new(name, 1, Real, Operation.Exp),
        "LOG" or "ALOG" or "DLOG" => new(name, 1, Real, Operation.Log),
        "LOG10" or "ALOG10" or "DLOG10" => new(name, 1, Real, Operation.Log10),
        "SIN" or "DSIN" => new(name, 1, Real, Operation.Sin),
        "COS" or "DCOS" => new(name, 1, Real, Operation.Cos),
        "TAN" or "DTAN" => new(name, 1, Real, Operation.Tan),
        "ASIN" or "DASIN" => new(name, 1, Real, Operation.Asin),
        "ACOS" or "DACOS" => new(name, 1, Real, Operation.Acos),
        "ATAN" or "DATAN" => new(name, 1, Real, Operation.Atan),
        "ATAN2" or "DATAN2" => new(name, 2, Real, Operation.Atan2),
        "SINH" or "DSINH" => new(name, 1, Real, Operation.Sinh),
        "COSH" or "DCOSH" => new(name, 1, Real, Operation.Cosh),
        "TANH" or "DTANH" => new(name, 1, Real, Operation.Tanh),
        "ASINH" or "DASINH" => new(name, 1, Real, Operation.Asinh),
        "ACOSH" or "DACOSH" => new(name, 1, Real, Operation.Acosh),
        "ATANH" or "DATANH" => new(name, 1, Real, Operation.Atanh),
        "ABS" or "DABS" or "IABS" => new(name, 1, null, Operation.Abs),
        "INT" or "IFIX" or "IDINT" => new(name, 1, Integer, Operation.Truncate),
        "AINT" or "DINT" => new(name, 1, Real, Operation.Truncate),
        "NINT" or "IDNINT" => new(name, 1, Integer, Operation.Round),
        "ANINT" or "DNINT" => new(name, 1, Real, Operation.Round),
        "FLOOR" => new(name, 1, Integer, Operation.Floor),
        "CEILING" => new(name, 1, Integer, Operation.Ceiling),
        "REAL" or "FLOAT" or "DFLOAT" or "DBLE" or "SNGL" => new("REAL", 1, Real),
        "MOD" or "AMOD" or "DMOD" => new(name, 2, null, Operation.Remainder),
        "SIGN" or "DSIGN" or "ISIGN" => new("SIGN", 2, null),
        "DIM" or "DDIM" or "IDIM" => new("DIM", 2, null),
        "DPROD" => new(name, 2, Real, Operation.Multiply),
        "MAX" or "MAX0" or "AMAX1" or "DMAX1" => new("MAX", 2, null, Operation.Max),
        "MIN" or "MIN0" or "AMIN1" or "DMIN1" => new("MIN", 2, null, Operation.Min),
        "AMAX0" or "MAX1" => new("MAX", 2, name == "MAX1" ? Integer : Real, Operation.Max),
        "AMIN0" or "MIN1" => new("MIN", 2, name == "MIN1" ? Integer : Real, Operation.Min),
        _ => null,
    };

    public static string Refusal(string name) =>
        $"{Printable.Quote(name)} is not an intrinsic function, and Expo cannot call external Fortran. "
        + "Write the function out with temporaries, or state the problem through callbacks.";

    public static Typed Apply<T>(ExpressionGraph<T> graph, Intrinsic function, List<Typed> arguments)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Zero = ExpressionGraph<T>.Zero;
        int node = arguments[0].Node;
        bool integers = arguments[0].Type == Integer;
        if (function.Arguments == 1 && function.Name != "REAL")
            node = graph.Apply(function.Operation, node);

        for (int k = 1; k < arguments.Count; k++)
        {
            int other = arguments[k].Node;
            integers &= arguments[k].Type == Integer;
            node = function.Name switch
            {
                "SIGN" => graph.Multiply(
                    graph.Apply(Operation.Abs, node), graph.Select(graph.Apply(Operation.Less, other, Zero), graph.Integer(-1), graph.Integer(1))),
                "DIM" => graph.Apply(Operation.Max, graph.Subtract(node, other), Zero),
                _ => graph.Apply(function.Operation, node, other),
            };
        }

        FortranType type = function.Result ?? (integers ? Integer : Real);
        return new(type == Integer && !integers ? graph.Apply(Operation.Truncate, node) : node, type);
    }
}

namespace Expo.Modeling.Expressions;

/// <summary>Symbolic differentiation of kernels and traced functions.</summary>
/// <param name="graph">The graph, to which it adds.</param>
/// <param name="sharesReciprocals">Whether the slopes of a quotient, which a large function has by many inputs, share one division.</param>
internal sealed class Calculus<T>(ExpressionGraph<T> graph, bool sharesReciprocals = false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Zero = ExpressionGraph<T>.Zero;
    private const int One = ExpressionGraph<T>.One;

    // Up to here a power by repeated squaring is quicker than Pow and within a few ulp of it.
    private const int LargestExpandedPower = 16;

    /// <summary>Whether <see cref="Power"/> writes this exponent as multiplications.</summary>
    public static bool IsExpanded(T exponent) => T.IsInteger(exponent) && T.Abs(exponent) <= T.CreateChecked(LargestExpandedPower);

    /// <summary>a to the power b, by multiplications where b is a small whole constant.</summary>
    public int Power(int a, int b)
    {
        if (graph.IsConstant(a) || !graph.IsConstant(b) || !IsExpanded(graph.ValueOf(b)))
            return graph.Apply(Operation.Power, a, b);

        int exponent = int.CreateChecked(graph.ValueOf(b)), result = One;
        for (int bits = Math.Abs(exponent), square = a; bits > 0; bits >>= 1, square = Square(square))
        {
            if ((bits & 1) != 0)
                result = graph.Multiply(result, square);
        }

        return exponent < 0 ? Reciprocal(result) : result;
    }

    /// <summary>The derivative of each root with respect to one input, in a single forward sweep.</summary>
    public int[] Differentiate(ReadOnlySpan<int> roots, int index)
    {
        bool[] needed = graph.Reach(roots);
        var slopes = new int[needed.Length];
        Dictionary<int, (int Index, int Slope)[]>? moving = null;
        for (int node = 0; node < needed.Length; node++)
        {
            Node at = graph[node];
            if (at.OperandCount == 0)
                slopes[node] = at.Operation == Operation.Input && at.A == index ? One : Zero;
            else if (needed[node] && at.Operation == Operation.Invoke && slopes[at.A] != Zero)
                slopes[node] = Slope(at, slopes, moving ??= []);
            else if (needed[node] && (slopes[at.A] != Zero || slopes[at.B] != Zero || slopes[at.C] != Zero))
                slopes[node] = Slope(node, slopes[at.A], slopes[at.B], slopes[at.C]);
        }

        var result = new int[roots.Length];
        for (int k = 0; k < roots.Length; k++)
            result[k] = slopes[roots[k]];
        return result;
    }

    /// <summary>The derivative of Σ weight·root with respect to each of some inputs, in a single reverse sweep.</summary>
    public int[] Gradient(ReadOnlySpan<(int Root, int Weight)> terms, int[] inputs)
    {
        HashSet<int> chosen = [.. inputs];
        (bool[] varies, int[] adjoints, Dictionary<int, int> found) = (graph.Dependents(chosen.Contains), new int[graph.Count], []);
        void Pass(int operand, int adjoint, int slope) => adjoints[operand] = graph.Add(adjoints[operand], graph.Multiply(adjoint, slope));
        foreach ((int root, int weight) in terms)
            Pass(root, weight, One);
        for (int node = varies.Length - 1; node >= 0; node--)
        {
            (Node at, int adjoint) = (graph[node], varies[node] ? adjoints[node] : Zero);
            if (adjoint != Zero && at.Operation == Operation.Input)
                found[at.A] = adjoint;
            int[] operands = adjoint == Zero ? [] : at.Operation == Operation.Invoke ? graph.ArgumentsOf(at.A) : [at.A, at.B, at.C];
            for (int k = 0; k < operands.Length && at.OperandCount > 0; k++)
            {
                if (varies[operands[k]])
                    Pass(operands[k], adjoint, at.Operation == Operation.Invoke ? Partial(at, k) : Slope(node, Unit(k, 0), Unit(k, 1), Unit(k, 2)));
            }
        }

        return [.. inputs.Select(input => found.GetValueOrDefault(input, Zero))];
    }

    private static int Unit(int k, int place) => k == place ? One : Zero;

    /// <summary>The slope of a call's output by one of its arguments.</summary>
    private int Partial(Node call, int argument) =>
        graph.RoutineOf(call.B) is { Derivative: { } derivative } routine
            ? graph.Invoke(derivative, call.A, (graph[call.B].B * routine.InputCount) + argument)
            : Zero;

    // The outputs of a call share the list of its arguments that move.
    private int Slope(Node call, int[] slopes, Dictionary<int, (int Index, int Slope)[]> moving)
    {
        if (!moving.TryGetValue(call.A, out (int Index, int Slope)[]? arguments))
            moving[call.A] = arguments = [.. graph.ArgumentsOf(call.A).Select(argument => slopes[argument]).Index().Where(entry => entry.Item != Zero)];
        return arguments.Aggregate(Zero, (sum, argument) => graph.Add(sum, graph.Multiply(Partial(call, argument.Index), argument.Slope)));
    }

    private int Slope(int node, int da, int db, int dc)
    {
        (Operation operation, int a, int b, _) = graph[node];
        return operation switch
        {
            < Operation.Add => graph.Multiply(UnarySlope(operation, a, node), da),
            Operation.Add or Operation.Subtract => graph.Apply(operation, da, db),
            Operation.Multiply => graph.Add(graph.Multiply(da, b), graph.Multiply(a, db)),
            Operation.Divide when sharesReciprocals => graph.Multiply(graph.Subtract(da, graph.Multiply(node, db)), Reciprocal(b)),
            Operation.Divide => graph.Divide(graph.Subtract(da, graph.Multiply(node, db)), b),
            Operation.Power => PowerSlope(node, a, b, da, db),
            Operation.Atan2 => graph.Divide(graph.Subtract(graph.Multiply(b, da), graph.Multiply(a, db)), graph.Add(Square(a), Square(b))),
            Operation.Hypot => graph.Add(graph.Multiply(graph.Divide(a, node), da), graph.Multiply(graph.Divide(b, node), db)),
            Operation.LogAddExp => graph.Add(graph.Multiply(Logistic(graph.Subtract(a, b)), da), graph.Multiply(Logistic(graph.Subtract(b, a)), db)),
            Operation.Argument => One,
            Operation.Remainder => graph.Subtract(da, graph.Multiply(graph.Apply(Operation.Truncate, graph.DivideExactly(a, b)), db)),
            Operation.Min => graph.Select(graph.Apply(Operation.LessOrEqual, a, b), da, db),
            Operation.Max => graph.Select(graph.Apply(Operation.LessOrEqual, b, a), da, db),
            Operation.Select => graph.Select(a, db, dc),
            _ => Zero,
        };
    }

    private int UnarySlope(Operation operation, int a, int value) => operation switch
    {
        Operation.Copy => One,
        Operation.Sqrt => Reciprocal(graph.Add(value, value)),
        Operation.Abs => graph.Select(graph.Apply(Operation.Less, a, Zero), graph.Negate(One), One),
        Operation.Exp => value,
        Operation.Log => Reciprocal(a),
        Operation.Log10 => Reciprocal(graph.Multiply(graph.Apply(Operation.Log, graph.Integer(10)), a)),
        Operation.Sin => graph.Apply(Operation.Cos, a),
        Operation.Cos => graph.Negate(graph.Apply(Operation.Sin, a)),
        Operation.Tan => graph.Add(One, Square(value)),
        Operation.Asin => ReciprocalRoot(graph.Subtract(One, Square(a))),
        Operation.Acos => graph.Negate(ReciprocalRoot(graph.Subtract(One, Square(a)))),
        Operation.Atan => Reciprocal(graph.Add(One, Square(a))),
        Operation.Sinh => graph.Apply(Operation.Cosh, a),
        Operation.Cosh => graph.Apply(Operation.Sinh, a),
        Operation.Tanh => graph.Subtract(One, Square(value)),
        Operation.Asinh => ReciprocalRoot(graph.Add(Square(a), One)),
        Operation.Acosh => ReciprocalRoot(graph.Subtract(Square(a), One)),
        Operation.Atanh => Reciprocal(graph.Subtract(One, Square(a))),
        Operation.Erf => graph.Multiply(graph.Constant(2 / T.Sqrt(T.Pi)), graph.Apply(Operation.Exp, graph.Negate(Square(a)))),
        Operation.Erfc => graph.Negate(UnarySlope(Operation.Erf, a, value)),
        Operation.NormalCdf =>
            graph.Multiply(graph.Constant(1 / T.Sqrt(T.Tau)), graph.Apply(Operation.Exp, graph.Multiply(graph.Constant(Scalar.Of<T>(-0.5)), Square(a)))),
        Operation.LogNormalCdf => graph.Apply(Operation.InverseMills, a),
        Operation.InverseMills => graph.Negate(graph.Multiply(value, graph.Apply(Operation.MillsExcess, a))),
        Operation.Log1p => Reciprocal(graph.Add(One, a)),
        Operation.Expm1 => graph.Apply(Operation.Exp, a),
        Operation.Logistic => graph.Multiply(value, Logistic(graph.Negate(a))),
        Operation.LogGamma => graph.Apply(Operation.Digamma, a),
        Operation.Digamma => graph.Apply(Operation.Trigamma, a),
        _ => Zero,
    };

    // b·aᵇ⁻¹·da + aᵇ·log(a)·db, with the limits at b = 0 and a = 0 in place of 0·∞. A b that varies keeps its slope at 0.
    private int PowerSlope(int value, int a, int b, int da, int db)
    {
        bool isFixed = graph.IsConstant(b) || !graph.Dependents(_ => true)[b];
        int byBase = graph.Select(isFixed ? b : graph.Apply(Operation.Or, a, b), graph.Multiply(b, Power(a, graph.Subtract(b, One))), Zero);
        int byExponent = graph.Select(a, graph.Multiply(value, graph.Apply(Operation.Log, a)), Zero);
        return graph.Add(graph.Multiply(byBase, da), graph.Multiply(byExponent, db));
    }

    private int Logistic(int a) => graph.Apply(Operation.Logistic, a);

    private int Square(int a) => graph.Multiply(a, a);

    private int Reciprocal(int a) => graph.Divide(One, a);

    private int ReciprocalRoot(int a) => Reciprocal(graph.Apply(Operation.Sqrt, a));
}

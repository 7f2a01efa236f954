using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Expo.Method.Point;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Recovery;

/// <summary>
/// Where a variable has lost all influence, as in an exponential that has underflowed, derivatives say nothing.
/// This tries it at every order of magnitude instead, with either sign.
/// </summary>
internal sealed class PlateauProbe<T>(CurrentPoint<T> point, ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The magnitudes tried are up to this many halves of a decade from the variable's size.
    private const int HalfDecades = 24;

    // Up to this many variables are tried one by one, and in random mixtures, as well as together.
    private const int Few = 8;
    private const int Mixtures = 200;

    // The share of its size by which a variable is moved to see whether it matters.
    private const double Nudge = 0.25;

    // The Lagrangian says what f would be back on the constraints only while they change by less than this many times their size.
    private const double Reach = 100;

    // A longer step may have landed on a plateau from where there was curvature.
    private const double NearStride = 1e-2;

    private static readonly T Negligible = Precision<T>.EpsilonTo(0.4);

    private T[] x = [], c = [], influence = [], lowest = [];

    /// <summary>The variables without influence at the point last examined.</summary>
    public List<int> Idle { get; } = [];

    /// <summary>The lowest point that the last search found, in the user's units.</summary>
    public T[] Lowest => lowest;

    /// <summary>Finds the variables on which neither f nor any constraint depends here. The last Hessian, which is <paramref name="stride"/> away, rules most out.</summary>
    public void Examine(T objectiveSize, T stride)
    {
        Array.Fill(Sized(ref c, problem.M), T.One);
        problem.Derivatives.JacobianTerms(c, Sized(ref influence, problem.N), transposed: true);
        Idle.Clear();
        for (int j = 0; j < problem.N; j++)
        {
            if (Size(j) * (influence[j] + (T.Abs(point.G[j]) / objectiveSize)) <= Negligible && !point.Bounds.IsFixed[j])
                Idle.Add(j);
        }

        bool isFresh = stride < NearStride && problem.Derivatives.HasCurvature;
        if (Idle.Count > (isFresh ? 0 : Few))
            DropCurved(objectiveSize, isFresh);

        // A minimiser like that of x⁴ has no curvature either, but rises on both sides.
        T least = Max(Precision<T>.EpsilonTo(0.6) * objectiveSize, Precision<T>.EpsilonTo(0.85) * T.Abs(point.F));
        if (Idle.Count > Few && Rises(0, Idle.Count, least))
            Idle.Clear();
        for (int k = Idle.Count <= Few ? Idle.Count - 1 : -1; k >= 0; k--)
        {
            if (Rises(k, 1, least))
                Idle.RemoveAt(k);
        }
    }

    /// <summary>Has the search try these variables too, if they are few.</summary>
    public void Include(List<int> variables)
    {
        foreach (int j in variables)
        {
            if (variables.Count <= Few && !Idle.Contains(j))
                Idle.Add(j);
        }
    }

    /// <summary>The largest fall of the Lagrangian that it finds; null if the variables change nothing at any magnitude.</summary>
    public T? Search()
    {
        (T? fall, Noise noise, bool areFew) = (null, new(0), Idle.Count is > 1 and <= Few);
        for (int alone = areFew ? 0 : Idle.Count; alone <= Idle.Count; alone++)
        {
            for (int step = 0; step <= (4 * HalfDecades) + 1; step++)
            {
                point.X.CopyTo(Sized(ref x, problem.N));
                for (int k = alone % Idle.Count; k < Math.Min(alone + 1, Idle.Count); k++)
                    Place(Idle[k], (step % 2 == 0 ? 1 : -1) * T.CopySign(Size(Idle[k]), point.V[Idle[k]]) * Magnitude((step / 2) - HalfDecades));
                Keep(ref fall);
            }
        }

        // A factor and an exponent must often change together, and differently.
        for (int round = 0; round < Mixtures && areFew; round++)
        {
            foreach (int j in Idle)
                Place(j, T.CopySign(Size(j), noise.Next<T>()) * Magnitude((int)(HalfDecades * ((0.5 * noise.Next<double>()) - 0.25))));
            Keep(ref fall);
        }

        return fall;
    }

    private static T Magnitude(int halfDecades) => T.Exp10(Of<T>(0.5 * halfDecades));

    /// <summary>A variable whose own Newton step is tiny is at its minimiser, however little it adds to f.</summary>
    private void DropCurved(T objectiveSize, bool isFresh)
    {
        Span<T> curvature = influence;
        problem.Derivatives.HessianDiagonal(curvature);
        int kept = 0;
        foreach (int j in CollectionsMarshal.AsSpan(Idle))
        {
            if (T.Abs(curvature[j]) * Size(j) * Size(j) <= Negligible * objectiveSize && !(isFresh && T.Abs(point.G[j]) < Negligible * curvature[j] * T.Abs(point.V[j])))
                Idle[kept++] = j;
        }

        CollectionsMarshal.SetCount(Idle, kept);
    }

    private T Size(int j) => AtLeast(1, T.Abs(point.V[j]));

    private void Place(int j, T value) => x[j] = point.Bounds.Inside(j, value, Precision<T>.SqrtEpsilon);

    private void Keep(ref T? fall)
    {
        if (Rise() is not { } rise || (rise == T.Zero && point.C.SequenceEqual(c)) || -rise <= fall)
            return;

        fall = -rise;
        x.CopyTo(Sized(ref lowest, problem.N));

        // What is left of the gap to an active bound says nothing of a variable's size.
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        for (int k = 0; k < list.Length && list[k].Index < problem.N; k++)
            lowest[list[k].Index] = point.Distance[k] < point.Z[k] && x[list[k].Index] == point.V[list[k].Index] ? list[k].Value : lowest[list[k].Index];
        TensorPrimitives.Multiply<T>(lowest, problem.Scaling.Variable, lowest);
    }

    /// <summary>Whether a nudge of some idle variables raises the Lagrangian, each way that the bounds allow.</summary>
    private bool Rises(int first, int count, T least)
    {
        for (int sign = -1; sign <= 1; sign += 2)
        {
            point.X.CopyTo(Sized(ref x, problem.N));
            bool moves = false;
            foreach (int j in CollectionsMarshal.AsSpan(Idle).Slice(first, count))
            {
                Place(j, point.V[j] + (sign * Nudge * Size(j)));
                moves |= T.Abs(x[j] - point.V[j]) > Nudge * Nudge * Size(j);
            }

            if (moves && Rise() <= least)
                return false;
        }

        return true;
    }

    /// <summary>The change in the Lagrangian from the point to x; null if x cannot be evaluated, or is out of reach.</summary>
    private T? Rise()
    {
        if (!problem.TryEvaluateFunctions(x, out T f, c))
            return null;

        T rise = f - point.F;
        for (int i = 0; i < c.Length; i++)
        {
            if (T.Abs(c[i]) > Reach * AtLeast(1, T.Abs(point.C[i])) && point.Y[i] != T.Zero)
                return null;
            rise -= point.Y[i] * (c[i] - point.C[i]);
        }

        return rise;
    }
}

using System.Diagnostics;
using System.Text;
using Expo.Modeling;
using Expo.Modeling.Formats;
using static Expo.Modeling.Functions;

namespace Expo.Benchmarks.Modeling;

internal sealed class GrowthBenchmark : IBenchmark
{
    private const int Small = 100_000, Large = 10 * Small;

    public string Name => "build-growth";

    public string Usage =>
        "takes no arguments: the time and memory to build one chain problem and its derivatives from Model, SIF and .nl, at 10⁵ and 10⁶ variables";

    public int Run(string[] arguments)
    {
        Console.WriteLine($"{"source",-6} {"10⁵ s",8} {"10⁶ s",8} {"ratio",6} {"10⁵ MB",8} {"10⁶ MB",8} {"ratio",6}");
        Compare("Model", n => () => Build(n));
        Compare("SIF", n => Reader("chain.sif", Sif(n)));
        Compare(".nl", n => Reader("chain.nl", Nl(n)));
        return 0;
    }

    private static void Compare(string source, Func<int, Func<Problem<double>>> prepare)
    {
        const int Rounds = 2;
        (double Seconds, double Megabytes) Best(Func<Problem<double>> build) => Enumerable.Range(0, Rounds).Select(_ => Measure(build)).Min();
        ((double smallTime, double smallSize), (double largeTime, double largeSize)) = (Best(prepare(Small)), Best(prepare(Large)));
        Console.WriteLine(
            $"{source,-6} {smallTime,8:F3} {largeTime,8:F3} {largeTime / smallTime,6:F1} {smallSize,8:F0} {largeSize,8:F0} {largeSize / smallSize,6:F1}");
    }

    private static (double Seconds, double Megabytes) Measure(Func<Problem<double>> build)
    {
        // Both sizes start from memory that the system has yet to hand over, as a new process does.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        long before = GC.GetTotalMemory(forceFullCollection: false);
        var clock = Stopwatch.StartNew();
        Problem<double> problem = build();
        if (problem.HessianRows.Length != (2 * problem.VariableCount) - 1)
            throw new InvalidOperationException("The chain's Hessian should be tridiagonal.");

        (double seconds, long after) = (clock.Elapsed.TotalSeconds, GC.GetTotalMemory(forceFullCollection: true));
        GC.KeepAlive(problem);
        return (seconds, (after - before) / 1e6);
    }

    private static Func<Problem<double>> Reader(string name, string text)
    {
        var input = new TextInput(name, Encoding.UTF8.GetBytes(text));
        return () => ProblemFile.Read<double>(new ReadContext(input, ReadLimits.Default), null);
    }

    // Minimise Σ (x[i+1] − x[i])² subject to sin(x[i]) + x[i+1] ≥ 0.
    private static Problem<double> Build(int n)
    {
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(n);
        model.Minimize(Sum(n - 1, i => Square(x[i + 1] - x[i])));
        for (int i = 0; i < n - 1; i++)
            model.AddConstraint(Sin(x[i]) + x[i + 1] >= 0);
        return model.ToProblem();
    }

    private static string Nl(int n)
    {
        string Each(Func<int, string> text) => string.Concat(Enumerable.Range(0, n - 1).Select(text));
        return $"g3 1 1 0\n{n} {n - 1} 1 0 0\n{n - 1} 1\n0 0\n{n} {n} {n}\n0 0 0 1\n0 0 0 0 0\n{2 * (n - 1)} 0\n0 0\n0 0 0 0 0\n"
            + Each(i => $"C{i}\no41\nv{i}\n") + $"O0 0\no54\n{n - 1}\n" + Each(i => $"o5\no1\nv{i + 1}\nv{i}\nn2\n")
            + "r\n" + Each(_ => "2 0\n") + "b\n3\n" + Each(_ => "3\n") + Each(i => $"J{i} 2\n{i} 0\n{i + 1} 1\n");
    }

    private static string Sif(int n) => $"""
        NAME          CHAIN
         IE N                   {n}
         IE 1                   1
         IA N-1       N         -1
        VARIABLES
         DO I         1                        N
         X  X(I)
         ND
        GROUPS
         DO I         1                        N-1
         IA J         I         1
         XN D(I)      X(J)      1.0            X(I)      -1.0
         XG C(I)      X(J)      1.0
         ND
        ELEMENT TYPE
         EV SINE      V
        ELEMENT USES
         DO I         1                        N-1
         XT S(I)      SINE
         ZV S(I)      V                        X(I)
         ND
        GROUP TYPE
         GV SQUARE    A
        GROUP USES
         DO I         1                        N-1
         XT D(I)      SQUARE
         XE C(I)      S(I)
         ND
        ENDATA
        ELEMENTS      CHAIN
        INDIVIDUALS
         T  SINE
         F                      SIN(V)
        ENDATA
        GROUPS        CHAIN
        INDIVIDUALS
         T  SQUARE
         F                      A * A
        ENDATA
        """;
}

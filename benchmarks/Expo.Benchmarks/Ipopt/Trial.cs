using System.Text.Json;
using System.Text.Json.Serialization;
using Expo.Tests;

namespace Expo.Benchmarks.Ipopt;

internal enum Solver
{
    Expo,
    Ipopt,
}

/// <summary>One solver's turn at one problem. Parameters are written as <c>NX=40,NY=30</c>.</summary>
internal sealed record Trial(string Name, string Path, string Parameters, double TimeLimit)
{
    private const double SmallTimeLimit = 10, LargeTimeLimit = 60;

    public static JsonSerializerOptions Json { get; } = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public Solver Solver { get; init; }

    public bool MeasuresMemory { get; init; }

    /// <summary>The table's <c>reference_objective</c>, if it has one.</summary>
    public double? Reference { get; init; }

    /// <summary>The rows of a table with the given names, or all. One with size parameters counts as large.</summary>
    /// <exception cref="IOException">The table cannot be read, or lacks a name.</exception>
    public static Trial[] FromTable(string table, string folder, string[] names)
    {
        if (!Directory.Exists(folder))
            throw new IOException($"There is no folder {folder}.");

        IReadOnlyList<IReadOnlyDictionary<string, string>> rows = Table.Read(table);
        if (rows is not [var first, ..] || !first.ContainsKey("name"))
            throw new IOException($"{table} has no column 'name' in its first line, or no problems.");

        Trial[] trials =
            [.. rows.Select(row => Of(folder, row["name"], row.GetValueOrDefault("parameters")) with { Reference = Number(row, "reference_objective") })];
        if (names.Except(trials.Select(trial => trial.Name), StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
            throw new IOException($"{table} has no problem {unknown}.");
        return [.. trials.Where(trial => names.Length == 0 || names.Contains(trial.Name, StringComparer.OrdinalIgnoreCase))];
    }

    public static Trial Of(string folder, string name, string? parameters)
    {
        string stem = System.IO.Path.Combine(folder, name);
        string path = Array.Find([stem + ".SIF", stem + ".sif", stem + ".nl", stem + ".nl.gz", stem], File.Exists) ?? stem + ".SIF";
        return new(name, path, parameters ?? "", parameters is null ? SmallTimeLimit : LargeTimeLimit);
    }

    private static double? Number(IReadOnlyDictionary<string, string> row, string column) =>
        double.TryParse(row.GetValueOrDefault(column), out double value) ? value : null;
}

/// <summary>What a trial showed. Times and memory are measured only for a problem that is solved.</summary>
internal sealed record Outcome(string Verdict)
{
    public const string Solved = "solved";

    public bool IsSolved => Verdict == Solved;

    public int Variables { get; init; }

    public int Constraints { get; init; }

    public double Objective { get; init; } = double.NaN;

    public int Iterations { get; init; }

    public int? Factorizations { get; init; }

    public double Seconds { get; init; } = double.NaN;

    public double CallbackSeconds { get; init; } = double.NaN;

    public MemoryUse Memory { get; init; }

    public Configuration? Configuration { get; init; }
}

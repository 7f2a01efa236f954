using System.Globalization;
using Expo.Modeling;
using Expo.Tests;

namespace Expo.Benchmarks.Reliability;

/// <summary>One row of a table of problems, with whatever it records of a peer's result.</summary>
internal sealed class TableRow(string folder, IReadOnlyDictionary<string, string> cells)
{
    public string Name => cells["name"];

    public double Size => Number("n") + Number("m");

    /// <summary>Whether Ipopt solved it: as the table says, or failing that by its status.</summary>
    public bool IpoptSolved => cells.ContainsKey("ipopt_solved") ? Number("ipopt_solved") == 1 : Number("ipopt_status") == 0;

    /// <summary>A column's value; NaN if it is absent.</summary>
    public double Number(string column) => cells.Number(column);

    public bool Has(string column) => cells.ContainsKey(column);

    public Problem<T> Read<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        string stem = Path.Combine(folder, Name);
        return ProblemFile.Read<T>(
            Array.Find([stem + ".SIF", stem + ".nl.gz"], File.Exists) ?? stem + ".nl", Table.Parameters(cells.GetValueOrDefault("parameters")));
    }
}

/// <summary>Reads a tab-separated table of problems whose files lie beside it.</summary>
internal static class ProblemTable
{
    /// <summary>The rows, or those that a comma-separated list names.</summary>
    public static TableRow[] Read(string path, string? only)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        return [.. Table.Read(path).Select(cells => new TableRow(folder, cells)).Where(row => only is null || only.Split(',').Contains(row.Name))];
    }

    /// <summary>The argument after a flag, or null.</summary>
    public static string? Option(string[] arguments, string flag) => arguments.SkipWhile(argument => argument != flag).Skip(1).FirstOrDefault();

    /// <summary>The number after a flag.</summary>
    public static TNumber Number<TNumber>(string[] arguments, string flag, TNumber otherwise)
        where TNumber : IParsable<TNumber> => Option(arguments, flag) is { } text ? TNumber.Parse(text, CultureInfo.InvariantCulture) : otherwise;
}

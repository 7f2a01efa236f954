using Expo.Tests;

namespace Expo.Benchmarks.Reliability;

/// <summary>Solves the chosen cases of a set, and prints how many are right and which are not.</summary>
internal sealed class CaseRunner(string[]? only, int jobs, bool verbose, bool logs)
{
    public static void List(string title, IEnumerable<CaseResult> results)
    {
        string[] labels = [.. results.Select(result => $"{result.Name}({Label(result)})")];
        Console.WriteLine($"  {title}: {labels.Length}  {string.Join(' ', labels)}");
    }

    /// <summary>A case whose solve returns null does not count.</summary>
    public CaseResult[] Run<TCase>(string set, IEnumerable<TCase> cases, Func<TCase, string> nameOf, Func<TCase, CaseResult?> solve)
    {
        List<CaseResult> results = [];
        foreach (CaseResult result in Jobs.InOrder(cases.Where(item => IsChosen(nameOf(item))), jobs, solve).OfType<CaseResult>())
        {
            if (verbose && results.Count == 0)
                Console.WriteLine($"{set,-28} status       {(result.Digits is null ? "residual" : "digits"),9}         objective  iter   seconds");
            results.Add(result);
            if (verbose || logs)
                Console.WriteLine(Line(result));
            if (logs)
                Console.WriteLine($"  x = {string.Join(' ', result.X)}\n  {result.Inform.Message}");
        }

        if (results.Count > 0)
            Summarise(set, results);
        return [.. results];
    }

    private static void Summarise(string set, List<CaseResult> results)
    {
        int right = results.Count(result => result.IsRight), rounded = results.Count(result => result is { IsRight: true, Check.Success: Success.ToRounding });
        Console.WriteLine($"{set}: {right} of {results.Count} right "
            + $"({100.0 * right / results.Count:0.0}%){(rounded > 0 ? $", {rounded} of them to rounding" : "")}, "
            + $"in {results.Sum(result => result.Inform.Iterations)} iterations");
        List("wrong with status 0", results.Where(result => result.IsWrongSuccess));
        List("wrong with another status", results.Where(result => !result.IsRight && !result.IsWrongSuccess));
        if (results.FindAll(result => result is { IsRight: true, Check.Success: Success.False }) is [_, ..] unproven)
            List("right, but the independent check fails", unproven);
    }

    private static string Label(CaseResult result) => result switch
    {
        { Digits: { } digits } => $"{(int)result.Inform.Status},{digits:0.0}",
        { Check.Success: Success.False } => $"0,{result.Check.Residual:0e+0}",
        _ => $"{(int)result.Inform.Status}",
    };

    private static string Line(CaseResult result) =>
        $"{result.Name,-30} {(int)result.Inform.Status,4} {(result.IsRight ? "right" : "WRONG")} "
        + $"{(result.Digits is { } digits ? $"{digits:0.0}" : $"{result.Check?.Residual:0.0e+00}"),9} " +
        $"{result.Objective,17:0.000000000e+00} {result.Inform.Iterations,5} {result.Inform.ClockTime.Total,9:0.000000}";

    // "NAME@" stands for NAME and all its variants.
    private bool IsChosen(string name) => only is null || only.Contains(name) || only.Contains(name.Split('@')[0] + '@');
}

namespace Expo.Cli.Commands;

/// <summary>Reads and solves one file after another, and shows each to the user unless the output is JSON.</summary>
internal sealed class FileSolver<T>(Options options, Control<T> control, Screen screen, SavedSolutions<T>? starts = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private bool IsVerbose => !options.Json && !options.Quiet;

    /// <summary>A failure of the file is its result, not an exception.</summary>
    public Result<T> Run(string path, int index, int count)
    {
        if (control.CancellationToken.IsCancellationRequested)
            return Unread(path);

        Result<T> result = TrySolve(path, new FileProgress(screen, path, index, count));
        if (result.Solution is null && result.Status != Status.Stopped)
            screen.Error(result.Message);

        if (IsVerbose && result.Solution is not null)
            new Summary<T>(screen, control).Print(result);
        else if (!options.Json && (result.Solution is not null || result.Status == Status.Stopped || count > 1))
            new Summary<T>(screen, control).PrintLine(result);
        if (IsVerbose && count > 1)
            screen.Line();
        return result;
    }

    private static Result<T> Unread(string path) => new(TextInput.Stem(path), Status.Stopped, "Stopped by the user before the file was read.");

    private Result<T> TrySolve(string path, FileProgress progress)
    {
        string name = TextInput.Stem(path);
        try
        {
            progress.Report(0);
            Problem<T> problem = options.Read<T>(path, screen.Error, progress, control.CancellationToken);
            progress.Show("solving");
            return Solve(name, problem);
        }
        catch (InputException error)
        {
            return new(name, Status.BadInput, error.Message);
        }
        catch (OperationCanceledException)
        {
            return Unread(path);
        }
        catch (OutOfMemoryException)
        {
            return new(name, Status.OutOfMemory, $"{path}: Memory ran out. Try a smaller problem, or --precision single.");
        }
        catch (Exception error) when (error is not IOException)
        {
            // A bug met on one file must not cost the results of the others.
            return new(name, Status.SolveFailed, $"{path}: This is a fault in Expo; please report it with the file. {error}");
        }
    }

    private Result<T> Solve(string name, Problem<T> problem)
    {
        StartPoint<T>? start = starts?.For(name, problem.VariableCount, problem.ConstraintCount);
        if (IsVerbose)
            screen.Line(Figures.Title(name, problem));

        // A log that a specification file asks for takes the table's place, and must not be painted over.
        IterationTable? table = IsVerbose && control.PrintLevel <= 0 ? new(screen) : null;
        if (control.PrintLevel > 0)
            screen.Show(null);

        List<Step> steps = [];
        bool Record(IterationReport<T> report)
        {
            steps.Add(Step.Of(report));
            table?.Add(steps[^1]);
            return true;
        }

        Control<T> watched = control with { Progress = table is not null || options.Plot is not null ? Record : null };
        Solution<T> solution = options.LongIndices ? problem.Solve<long>(watched, start) : problem.Solve<int>(watched, start);
        problem.Release();
        return new(name, solution.Status, solution.Message) { Problem = problem, Solution = solution, Steps = steps };
    }
}

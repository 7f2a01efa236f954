namespace Expo.Benchmarks;

/// <summary>One subcommand. The program finds every implementation by itself.</summary>
internal interface IBenchmark
{
    /// <summary>The subcommand's name.</summary>
    string Name { get; }

    /// <summary>Its arguments, then what it measures.</summary>
    string Usage { get; }

    /// <summary>Runs it and returns the exit code.</summary>
    int Run(string[] arguments);
}

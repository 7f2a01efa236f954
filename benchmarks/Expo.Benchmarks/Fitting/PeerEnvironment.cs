using System.Diagnostics;
using System.IO.Hashing;
using System.Text;

namespace Expo.Benchmarks.Fitting;

/// <summary>A conda environment with Ceres and SciPy, and a scratch folder for the programs that use them.</summary>
internal sealed class PeerEnvironment(string prefix) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("expo-peers");

    public string Prefix { get; } = Path.GetFullPath(prefix);

    public string Python => Path.Combine(Prefix, "bin", "python");

    public static Process Start(string program, params IEnumerable<string> arguments) =>
        Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1", ["GLOG_minloglevel"] = "3" },
        })!;

    /// <summary>The lines that a program prints.</summary>
    public static string[] Run(string program, params IEnumerable<string> arguments)
    {
        using Process process = Start(program, arguments);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            : throw new InvalidOperationException($"{program} ended with {process.ExitCode}.");
    }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>Compiling takes far longer than the fits, so the program is kept in the environment under the hash of its source.</summary>
    public string CompileWithCeres(string source)
    {
        string program = $"{Prefix}/bin/expo-ceres-{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(source)):x}";
        if (!File.Exists(program))
        {
            Run("g++", [
                "-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-DEIGEN_MAX_ALIGN_BYTES=16",
                "-DGLOG_USE_GLOG_EXPORT", $"-I{Prefix}/include", $"-I{Prefix}/include/eigen3",
                Write("program.cc", source), "-o", program, $"-L{Prefix}/lib", $"-Wl,-rpath,{Prefix}/lib", "-lceres", "-lglog", "-lstdc++"]);
        }

        return program;
    }

    public void Dispose() => folder.Delete(recursive: true);
}

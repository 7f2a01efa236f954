using Expo.Sparse;

namespace Expo.Benchmarks.Ldl;

internal sealed class MatrixFilesBenchmark : IBenchmark
{
    public string Name => "versus-mumps";

    public string Usage => "FOLDER   factorises each Matrix Market file beside MUMPS";

    public int Run(string[] arguments)
    {
        if (arguments is not [string folder] || !Directory.Exists(folder) || Directory.GetFiles(folder, "*.mtx") is not [_, ..] files)
        {
            Console.Error.WriteLine("Name a folder of .mtx files.");
            return 2;
        }

        MumpsComparison.Print(
            from file in files.Order(
                StringComparer.Ordinal)
            let matrix = Entries.Read(file)
            select (Path.GetFileNameWithoutExtension(file), matrix, matrix.Values),
            new LdlOptions<double>());
        return 0;
    }
}

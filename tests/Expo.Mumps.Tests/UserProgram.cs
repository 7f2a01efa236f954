using Expo.Modeling;

namespace Expo.Mumps.Tests;

/// <summary>This assembly's entry point: a user's program for mpirun to start, which ends as its argument says while a factor is alive.</summary>
internal static class UserProgram
{
    public const int Returned = 3, Caught = 4, Exited = 5;

    private static int Main(string[] arguments)
    {
        int Program(MumpsSession mumps)
        {
            Model<double> model = SessionTests.Sphere<double>();
            Console.WriteLine($"{model.Solve(new() { LinearSolver = mumps }).Status} on {mumps.Ranks} ranks");
            if (arguments[0] == "exit")
                Environment.Exit(Exited);
            return arguments[0] == "return" ? Returned : throw new FormatException("The user's own fault.");
        }

        try
        {
            return MumpsSession.Run(Program);
        }
        catch (FormatException) when (arguments[0] == "catch")
        {
            return Caught;
        }
    }
}

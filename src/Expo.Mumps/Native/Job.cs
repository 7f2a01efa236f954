namespace Expo.Mumps.Native;

/// <summary>The values of MUMPS's JOB, and one that ends the service of the other ranks.</summary>
internal enum Job
{
    Terminate = -2,
    Initialize = -1,
    Quit = 0,
    Analyse = 1,
    Factorize = 2,
    Solve = 3,
}

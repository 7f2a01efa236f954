namespace Expo.Sparse.Kernels;

/// <summary>Numbered tasks for a <see cref="Team"/>. Unlike a delegate, a job may hold spans.</summary>
internal interface IJob
{
    void Run(int task);
}

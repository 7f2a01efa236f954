using System.Text;
using Expo.Modeling.Formats;
using Expo.Modeling.Formats.Ampl;

namespace Expo.Modeling.Tests;

/// <summary>Reads problems from memory.</summary>
internal static class Samples
{
    public static Problem<T> Read<T>(string text, Dictionary<string, string>? parameters = null, ReadLimits? limits = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Read<T>(Encoding.UTF8.GetBytes(text), "sample", parameters, limits);

    public static Problem<T> Read<T>(byte[] bytes, string name, Dictionary<string, string>? parameters = null, ReadLimits? limits = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        ProblemFile.Read<T>(new ReadContext(new TextInput(name, bytes), limits ?? ReadLimits.Default), parameters);

    public static NlFile<double> ReadNl(string text) =>
        new NlReader<double>(new(new TextInput("sample", Encoding.UTF8.GetBytes(text)), ReadLimits.Default)).Read();

    /// <summary>Reads and evaluates damaged copies of the samples, and of the small files in a folder of the test data if it is there.</summary>
    public static void Fuzz(string name, string dataFolder, byte[][] samples)
    {
        const int SmallFile = 4000, OwnCopies = 100;
        var limits = new ReadLimits { MaxDimension = 2000, MaxLoopTurns = 20_000 };
        IEnumerable<byte[]> others = TestData.SkipReason is not null ? [] : new DirectoryInfo(TestData.PathOf(dataFolder)).GetFiles()
            .Where(file => file.Length < SmallFile).Select(file => file.FullName).Order(StringComparer.Ordinal).Select(File.ReadAllBytes);

        Mutator.Fuzz([.. Enumerable.Repeat(samples, OwnCopies).SelectMany(own => own), .. others],
            bytes => Fingerprint.Of(Read<double>(bytes, name, limits: limits)), cases: 5000);
    }
}

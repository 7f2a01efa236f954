using System.Text;

namespace Expo.Modeling.Tests;

/// <summary>Reads problems from memory.</summary>
internal static class Samples
{
    public static Problem<T> Read<T>(string text, Dictionary<string, string>? parameters = null, ReadLimits? limits = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Read<T>(Encoding.UTF8.GetBytes(text), "sample", parameters, limits);

    public static Problem<T> Read<T>(byte[] bytes, string name, Dictionary<string, string>? parameters = null, ReadLimits? limits = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        ProblemFile.Read<T>(new ReadContext(new TextInput(name, bytes), limits ?? ReadLimits.Default), parameters);
}

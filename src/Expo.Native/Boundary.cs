using System.Runtime.CompilerServices;
using System.Text;

namespace Expo.Native;

/// <summary>What crosses between C and .NET: handles, arrays and text.</summary>
internal static unsafe class Boundary
{
    public static nint Handle(object target) => GCHandle.ToIntPtr(GCHandle.Alloc(target));

    public static T? Target<T>(nint handle)
        where T : class => handle == 0 ? null : GCHandle.FromIntPtr(handle).Target as T;

    public static void Free(nint handle)
    {
        if (handle != 0)
            GCHandle.FromIntPtr(handle).Free();
    }

    /// <summary>An array that is empty if it is NULL.</summary>
    public static Span<T> Values<T>(T* values, int count)
        where T : unmanaged => values is null || count < 0 ? [] : new(values, count);

    /// <summary>Fills an array that the caller may have declined by NULL.</summary>
    public static void Give(double* target, int count, Func<int, double> value)
    {
        for (int k = 0; target is not null && k < count; k++)
            target[k] = value(k);
    }

    public static void Give<T>(T* target, T value)
        where T : unmanaged
    {
        if (target is not null)
            *target = value;
    }

    public static string Text(byte* text) => Marshal.PtrToStringUTF8((nint)text) ?? "";

    /// <summary>The text in a field of a struct, which need not end in NUL if it is full.</summary>
    public static string Text(ReadOnlySpan<byte> field) => Encoding.UTF8.GetString(field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field);

    /// <summary>Writes as much of a text as fits a field, with its NUL.</summary>
    public static void Store(string? text, Span<byte> field)
    {
        field.Clear();
        System.Text.Unicode.Utf8.FromUtf16(text, field[..^1], out _, out _);
    }

    /// <summary>Reports a failure, since an exception that reached C would end the process, and returns a value for it.</summary>
    /// <remarks>
    /// An export must do its work in here. If it has a buffer on its own stack, it gets a guard word before the first call
    /// has started the runtime, which changes that word, and then aborts.
    /// </remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static T Guard<T>(Func<T> call, Func<Exception, T> failure)
    {
        try
        {
            return call();
        }
        catch (Exception error)
        {
            new StandardStream(isError: true).WriteLine($"expo: {Printable.Escape(error.Message)}");
            return failure(error);
        }
    }

    /// <summary>The same for a call without a result; false if it fails.</summary>
    public static bool Guard(Action call) => Guard(
        () =>
        {
            call();
            return true;
        },
        _ => false);
}

using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace TailIndex.Native;

/// <summary><c>tailindex_code</c>, as far as the engine returns it.</summary>
internal enum Code
{
    Ok = 0,
    Invalid = 1,
    TooSmall = 2,
    Cancelled = 3,
    OutOfMemory = 4,
    Unavailable = 5,
    Failed = 7,
}

/// <summary>A table has not the room for the results.</summary>
internal sealed class TooSmallException(string message) : Exception(message);

/// <summary>Checks what comes in from C, and turns exceptions into codes on the way out.</summary>
internal static unsafe class Boundary
{
    /// <summary>A larger size is that of no version, but of a field that was never set.</summary>
    private const int LargestStruct = 4096;

    private const int LongestMessage = 2000;

    /// <summary>The loader keeps each thread's message, since it has failures of its own to report.</summary>
    public static delegate* unmanaged<byte*, void> SetMessage { get; set; }

    /// <summary>Reports an exception. It needs no heap, which may be what has run out.</summary>
    public static Code Fail(Exception exception)
    {
        (Code code, string message) = exception switch
        {
            ArgumentException => (Code.Invalid, exception.Message),
            TooSmallException => (Code.TooSmall, exception.Message),
            OperationCanceledException => (Code.Cancelled, "The call was cancelled."),
            OutOfMemoryException => (Code.OutOfMemory, "There is not enough memory."),
            PlatformNotSupportedException => (Code.Unavailable, exception.Message),
            _ => (Code.Failed, exception.Message),
        };
        byte* text = stackalloc byte[LongestMessage + 1];
        WriteText(message, new Span<byte>(text, LongestMessage + 1));
        SetMessage(text);
        return code;
    }

    public static T* NotNull<T>(T* pointer, string name) where T : unmanaged =>
        pointer is not null ? pointer : throw new ArgumentException($"{name} is null.");

    /// <summary>
    /// A struct that starts with its size. A later header's larger struct is accepted while its new fields are zero.
    /// </summary>
    public static ref T Sized<T>(T* pointer, string name) where T : unmanaged
    {
        nuint size = *(nuint*)NotNull(pointer, name);
        if (size == (nuint)sizeof(T)) return ref *pointer;
        if (size < (nuint)sizeof(T) || size > LargestStruct)
            throw new ArgumentException($"{name}->size must be the size of the struct, {sizeof(T)}, but is {size}.");
        if (new ReadOnlySpan<byte>(pointer + 1, (int)size - sizeof(T)).ContainsAnyExcept((byte)0))
            throw new ArgumentException($"{name} sets a field that this version of the library does not have.");
        return ref *pointer;
    }

    /// <summary>
    /// A copy of a struct that has gained fields. From the header that lacks them, they read as zero.
    /// </summary>
    public static T Widened<T>(T* pointer, string name, int earlierSize) where T : unmanaged
    {
        if (*(nuint*)NotNull(pointer, name) != (nuint)earlierSize) return Sized(pointer, name);
        T copy = default;
        Buffer.MemoryCopy(pointer, &copy, sizeof(T), earlierSize);
        return copy;
    }

    public static int Count(nuint count, string name) => count <= (nuint)Array.MaxLength
        ? (int)count
        : throw new ArgumentException($"{name} can hold at most {Array.MaxLength} values, not {count}.");

    public static Span<T> Span<T>(T* pointer, nuint count, string name) where T : unmanaged =>
        count == 0 ? default : new(NotNull(pointer, name), Count(count, name));

    public static Memory<T> Memory<T>(T* pointer, nuint count, string name) where T : unmanaged =>
        count == 0 ? default : new CallerMemory<T>(NotNull(pointer, name), Count(count, name)).Memory;

    public static ReadOnlyMemory<double>[] Columns(double** columns, nuint count, nuint rows, string name)
    {
        Span<nint> pointers = Span((nint*)columns, count, name);
        var wrapped = new ReadOnlyMemory<double>[pointers.Length];
        for (int i = 0; i < wrapped.Length; i++) wrapped[i] = Memory((double*)pointers[i], rows, $"{name}[{i}]");
        return wrapped;
    }

    public static string? Text(byte* text) =>
        text is null ? null : Encoding.UTF8.GetString(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text));

    /// <summary>Writes as much of a text as fits, in whole characters of UTF-8, and its closing zero.</summary>
    public static void WriteText(string text, Span<byte> room)
    {
        System.Text.Unicode.Utf8.FromUtf16(text, room[..^1], out _, out int length);
        room[length] = 0;
    }

    /// <summary>What a word stands for, in any case. Null stands for the first choice.</summary>
    public static T Choice<T>(string? word, string name, params (string Word, T Meaning)[] choices)
    {
        foreach ((string known, T meaning) in choices)
        {
            if (word is null || known.Equals(word, StringComparison.OrdinalIgnoreCase)) return meaning;
        }
        string words = string.Join(", ", choices.Select(choice => choice.Word));
        throw new ArgumentException($"{name} must be one of {words}, but is '{word}'.");
    }

    private sealed class CallerMemory<T>(T* pointer, int length) : MemoryManager<T> where T : unmanaged
    {
        public override Span<T> GetSpan() => new(pointer, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new(pointer + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}

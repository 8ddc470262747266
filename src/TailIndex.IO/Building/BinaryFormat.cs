namespace TailIndex.IO;

/// <summary>Turns whatever goes wrong in reading a binary file into a plain refusal.</summary>
internal static class BinaryFormat
{
    /// <summary>
    /// A reader names what it cannot read in a <see cref="NotSupportedException"/>, and damage that it notices in an
    /// <see cref="InvalidDataException"/>. Other damage leads to whatever exception the damaged value does.
    /// </summary>
    public static void Guard(string file, string format, Action read)
    {
        try
        {
            read();
        }
        catch (Exception e) when (e is not (InputException or OperationCanceledException))
        {
            string reason = Wording.Plain(e.Message.Split('\n')[0].TrimEnd('.'));
            throw new InputException(e switch
            {
                OutOfMemoryException => $"{file} is damaged, or too large for the memory. {Limits.MemoryAdvice}",
                NotSupportedException => $"{file} cannot be read: {reason}.",
                InvalidDataException or IOException => $"{file} is a damaged or incomplete {format} file: {reason}.",
                _ => $"{file} is a damaged, incomplete or unsupported {format} file.",
            }, e);
        }
    }
}

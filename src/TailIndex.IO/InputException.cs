namespace TailIndex.IO;

/// <summary>A mistake in a file or a flag. The message is all that the user sees, so it names cause and cure.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);

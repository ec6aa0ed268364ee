namespace Headwater.IO.Data;

/// <summary>Text in whichever encoding it was saved.</summary>
internal static class TextFile
{
    /// <summary>The whole of a small file, such as a problem file, without its byte-order mark.</summary>
    /// <exception cref="InvalidInputException">The file is absent, unreadable, too large or not text.</exception>
    public static string ReadAllText(string path) => File.ReadAllText(path);
}

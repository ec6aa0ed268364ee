namespace Headwater.IO.Arrays;

/// <summary>A state on the result grid, with whatever goes with it. Every field is on the same domain.</summary>
/// <param name="U">The state.</param>
internal sealed record FieldSet(Field U)
{
    /// <summary>1 where the data constrain the node, else 0.</summary>
    public Field? Observed { get; init; }

    /// <summary>The lower edge of the uncertainty band.</summary>
    public Field? Lower { get; init; }

    /// <summary>The upper edge of the uncertainty band.</summary>
    public Field? Upper { get; init; }

    /// <summary>The state at later times.</summary>
    public IReadOnlyList<(double Time, Field State)> Later { get; init; } = [];
}

/// <summary>Writes fields in the formats of NumPy, MATLAB, HDF5 and ParaView.</summary>
internal static class FieldWriter
{
    /// <summary>The formats, each of which is also its file's extension.</summary>
    public static IReadOnlyList<string> Formats { get; } = ["npy", "mat", "h5", "vtk"];

    /// <summary>
    /// Writes one file and leaves the stream open. "npy" holds <c>u</c> alone. "mat" and "h5" also hold the axes, the other fields,
    /// and the later states as <c>states</c> [t, x, y, z] with their times <c>t</c>. "vtk" holds an array for each field and each time.
    /// </summary>
    /// <param name="stream">For "h5" it must be seekable and readable too, as from <see cref="File.Create(string)"/>.</param>
    /// <param name="format">One of <see cref="Formats"/>.</param>
    /// <param name="fields">What to write.</param>
    public static void Write(Stream stream, string format, FieldSet fields) => throw new NotImplementedException();

    /// <summary>Writes the later states as an npy file of their own, indexed [t, x, y, z].</summary>
    public static void WriteLaterNpy(Stream stream, FieldSet fields) => throw new NotImplementedException();
}

namespace Headwater.IO.Arrays;

/// <summary>An array in a file. Its elements come with the last index running fastest, whatever order the file has.</summary>
/// <param name="Name">Its full name, with "/" after each group or structure. Empty for the one array of an npy file.</param>
/// <param name="Shape">Its lengths, as NumPy or MATLAB shows them.</param>
internal sealed record NamedArray(string Name, int[] Shape)
{
    /// <summary>Reads the numbers, scaled and with NaN for fill values. Null if it holds none.</summary>
    public Func<double[]>? Numbers { get; init; }

    /// <summary>Reads the strings. Null if it holds none.</summary>
    public Func<string[]>? Texts { get; init; }

    /// <summary>Why it can be read as neither, with the remedy.</summary>
    public string? Unsupported { get; init; }

    public string Unit { get; init; } = "";

    /// <summary>The name of each dimension, where the file has them.</summary>
    public string[]? Dimensions { get; init; }

    public string Leaf => Name[(Name.LastIndexOf('/') + 1)..];

    /// <summary>The lengths other than 1, since MATLAB has no vectors but only matrices of one row.</summary>
    public int[] Extents => Array.FindAll(Shape, length => length != 1);

    /// <summary>The names of the dimensions in <see cref="Extents"/>.</summary>
    public string[]? ExtentNames => Dimensions?.Where((_, index) => Shape[index] != 1).ToArray();

    public double Count => CountOf(Shape);

    public static double CountOf(int[] shape) => shape.Aggregate(1.0, (product, length) => product * length);

    /// <summary>Reverses the order of the indices: from the first running fastest to the last, for an array of this shape.</summary>
    public static T[] FromColumnMajor<T>(T[] values, int[] shape)
    {
        if (shape.Count(length => length > 1) < 2)
        {
            return values;
        }

        var result = new T[values.Length];
        for (var from = 0; from < values.Length; from++)
        {
            var (rest, to) = (from, 0);
            foreach (var length in shape)
            {
                (rest, var index) = Math.DivRem(rest, length);
                to = to * length + index;
            }

            result[to] = values[from];
        }

        return result;
    }

    public override string ToString() => $"{(Name.Length == 0 ? "array" : Name)} [{string.Join(" × ", Shape)}]";
}

namespace Headwater.IO.Data;

/// <summary>The <c>[data]</c> section, with what the reader needs of the rest of the problem. Paths are already resolved.</summary>
/// <param name="Dimension">The number of the domain's axes.</param>
/// <param name="EndTime"><c>time.end</c>.</param>
internal sealed record DataOptions(int Dimension, double EndTime)
{
    /// <summary><c>time.unit</c>: "s", "min", "h" or "d".</summary>
    public string? Unit { get; init; }

    /// <summary><c>file</c>: one or a list. A sensor's record is joined from every file that has its column.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary><c>positions</c>: a table with a row for each sensor and the columns name, x (y, z).</summary>
    public string? Positions { get; init; }

    /// <summary><c>background</c>.</summary>
    public Background? Background { get; init; }

    /// <summary><c>noise</c>: the standard deviation of one sample's error.</summary>
    public double? Noise { get; init; }

    /// <summary>The other keys of the section.</summary>
    public ReadingOptions Reading { get; init; } = new();
}

/// <summary>One entry of <c>[sensors]</c>: a position, or a table of the keys below and those of <see cref="ReadingOptions"/>.</summary>
/// <param name="Name">The entry's key.</param>
/// <param name="Position"><c>position</c>. Null takes it from <see cref="DataOptions.Positions"/>.</param>
internal sealed record SensorOptions(string Name, Point? Position)
{
    /// <summary><c>file</c>: one or a list, in place of <see cref="DataOptions.Files"/>.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary><c>column</c>: the header to look for, in place of the name.</summary>
    public string? Column { get; init; }

    /// <summary><c>background</c>, in place of the section's.</summary>
    public Background? Background { get; init; }

    /// <summary><c>noise</c>, in place of the section's.</summary>
    public double? Noise { get; init; }

    /// <summary>The other keys, each in place of the section's.</summary>
    public ReadingOptions Reading { get; init; } = new();
}

/// <summary>What is subtracted from a record.</summary>
/// <param name="Level">A number, or null for the sensor's mean before t = 0.</param>
internal sealed record Background(double? Level)
{
    /// <summary><c>"before-start"</c>.</summary>
    public static Background BeforeStart { get; } = new(Level: null);
}

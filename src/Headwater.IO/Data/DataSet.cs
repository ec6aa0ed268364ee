namespace Headwater.IO.Data;

/// <summary>What was read from the user's data files.</summary>
/// <param name="Sensors">The records: t from the start, background removed, only usable samples within 0 ≤ t ≤ end.</param>
/// <param name="Warnings">Reasons to doubt them.</param>
/// <param name="Descriptions">How each file was understood.</param>
internal sealed record DataSet(IReadOnlyList<Sensor> Sensors, IReadOnlyList<Warning> Warnings, IReadOnlyList<FileDescription> Descriptions)
{
    /// <summary>Every file that was read, once each.</summary>
    public IReadOnlyList<string> Files => [.. Descriptions.Select(description => description.Path).Distinct()];
}

/// <summary>How one file was understood, for <c>check</c> to print.</summary>
/// <param name="Path">The file.</param>
/// <param name="Facts">Lines such as ("separator", "semicolon"), in the order to show them. Both parts may hold the user's text.</param>
internal sealed record FileDescription(string Path, IReadOnlyList<(string Label, string Value)> Facts);

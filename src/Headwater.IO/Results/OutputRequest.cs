namespace Headwater.IO.Results;

/// <summary>Which files a reconstruction is to write, beyond those that it always does.</summary>
internal sealed record OutputRequest
{
    /// <summary>Formats other than CSV.</summary>
    public IReadOnlyList<string> Formats { get; init; } = [];

    /// <summary>Later times at which to give the state.</summary>
    public double[] Times { get; init; } = [];

    public bool Report { get; init; } = true;

    /// <summary>The most threads for the forward solves that the files need. Null means all cores.</summary>
    public int? Threads { get; init; }

    /// <summary>The files, in the order of writing.</summary>
    public List<string> FileNames() =>
    [
        "initial.csv",
        .. Formats.Select(format => $"initial.{format}"),
        .. Times.Length == 0 ? [] : Formats.Where(format => format == "npy").Prepend("csv").Select(format => $"states.{format}"),
        "fit.csv",
        .. Report ? ["report.html", "initial.png"] : Array.Empty<string>(),
        OutputFolder.SummaryName,
    ];
}

namespace Headwater.IO.Report;

/// <summary>The report of one reconstruction.</summary>
internal static class ResultReport
{
    /// <summary>Writes report.html. The stream stays open.</summary>
    public static void WriteHtml(ReportInput input, Stream output, CancellationToken cancellation = default)
    {
    }

    /// <summary>Writes the main figure, initial.png. The stream stays open.</summary>
    public static void WritePng(ReportInput input, Stream output, CancellationToken cancellation = default)
    {
    }
}

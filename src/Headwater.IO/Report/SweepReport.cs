namespace Headwater.IO.Report;

/// <summary>The report of a sweep.</summary>
internal static class SweepReport
{
    /// <summary>Writes report.html. The stream stays open.</summary>
    public static void WriteHtml(SweepReportInput input, Stream output, CancellationToken cancellation = default)
    {
    }
}

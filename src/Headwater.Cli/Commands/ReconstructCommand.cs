using Headwater.IO.Problems;
using Headwater.IO.Results;
using static Headwater.Cli.Wording;

namespace Headwater.Cli.Commands;

internal sealed class ReconstructCommand : ToolCommand
{
    private readonly ProblemArguments problem;
    private readonly ResultArguments results;

    public ReconstructCommand()
        : base("reconstruct", "Find the initial state from the sensors' records. With no data but a [truth], simulate them first.") =>
        (problem, results) = (new ProblemArguments(this), new ResultArguments(this));

    public override string[] Examples =>
    [
        "headwater reconstruct problem.toml --data logger.csv --out results",
        "headwater reconstruct problem.toml --set prior.min=0 --uncertainty",
        "headwater reconstruct problem.toml --format mat,vtk --times 600,7200",
    ];

    public static int Reconstruct(Invocation call, ProblemDocument document, ResultArguments results)
    {
        var job = new ReconstructionJob(call, results.Request(call), results.Uncertainty(call), call.Terminal);
        var definition = ProblemDefinition.Read(document, call.Cancellation);
        var outcome = job.Run(definition, call.Out);
        if (!call.Terminal.Quiet)
        {
            Summarise(outcome, call);
        }

        return ExitCode.Success;
    }

    public override int Run(Invocation call) => Reconstruct(call, problem.Load(call), results);

    private static void Summarise(Outcome outcome, Invocation call)
    {
        var (terminal, result, definition) = (call.Terminal, outcome.Result, outcome.Source.Definition);
        var unit = definition.Units.Value;
        terminal.Summarise("Peak", $"{Amount(result.Peak.Value, unit)} at {PerAxis(definition, (a, axis) => Coordinate(result.Peak.Position[a], axis))}");
        if (result.Uncertainty is { PeakValue: var value, PeakPosition: var place })
        {
            var within = PerAxis(definition, (a, axis) => $"{Coordinate(place.Lower[a], axis)} to {Coordinate(place.Upper[a], axis)}");
            terminal.Summarise("90 % range", $"{Amount(value.Lower)} to {Amount(value.Upper, unit)} at {within}");
        }

        terminal.Summarise("Misfit", $"{Percent(result.Misfit)} over {Records(result.Measured)}");
        terminal.Summarise("Observed", $"{Percent(result.Coverage.ObservedFraction)} of the domain");
        if (outcome.Error is { } error)
        {
            terminal.Summarise("Error", $"{Percent(error.L2)} against [truth], and {Percent(error.Peak)} in the peak's value");
        }

        terminal.Summarise(call.Report ? "Report" : "Results", Text.Of($"{(call.Report ? Path.Combine(call.Out, "report.html") : call.Out)} ({call.Seconds:F2} s)"));
    }
}

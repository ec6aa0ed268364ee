using Headwater.IO.Report.Charts;

namespace Headwater.IO.Report;

/// <summary>What a result says and how far to believe it, in plain words.</summary>
internal sealed class Finding(ReportInput input)
{
    /// <summary>A result that leaves this much of the records unexplained is doubted, whatever their noise.</summary>
    private const double HopelessMisfit = 0.5;

    private readonly ReconstructionResult result = input.Result;
    private readonly Domain domain = input.Domain;
    private readonly UnitLabels units = input.Units;

    public string Headline =>
        IsZero && FitsPoorly ? "The result is zero everywhere, but that does not fit the records."
        : IsZero ? "The records show nothing at the start: the result is zero everywhere."
        : FitsPoorly ? $"The result fits the records poorly, so its {Extreme} of {PeakWords} is doubtful."
        : !PeakIsObserved ? $"No sensor sees the place of the {Extreme}, {PeakWords}, so it is only a guess."
        : $"At the start, the {(result.Peak.Value < 0 ? "lowest" : "highest")} value was {PeakWords}.";

    public string Fit => $"Carried forward in time, the result differs from what was measured by {Numbers.Percent(result.Misfit)}.";

    private bool IsZero => result.Peak.Value == 0;

    private bool FitsPoorly => Warned("poor-fit") || !(result.Misfit < HopelessMisfit);

    private bool PeakIsObserved => result.Coverage.Observed[Enumerable.Range(0, domain.Dimension)
        .Aggregate(0, (node, axis) => node * domain.Axes[axis].Nodes + PeakIndex(input, axis))];

    private string Extreme => result.Peak.Value < 0 ? "low point" : "peak";

    private string PeakWords => $"{units.Quantity(result.Peak.Value)} at {units.Position(domain, result.Peak.Position)}";

    /// <summary>The index of the peak's node along an axis.</summary>
    public static int PeakIndex(ReportInput input, int axis) => Math.Clamp(
        (int)Math.Round((input.Result.Peak.Position[axis] - input.Domain.Axes[axis].Min) / input.Domain.Axes[axis].Spacing),
        0,
        input.Domain.Axes[axis].Nodes - 1);

    /// <summary>Sentences that qualify the headline, and must not be missed.</summary>
    public IEnumerable<string> Doubts()
    {
        if (FitsPoorly)
        {
            yield return "Check the flow, the other coefficients and the sensors' positions before you use this result.";
        }

        if (FitsPoorly && !PeakIsObserved && !IsZero)
        {
            yield return $"No sensor sees the place of the {Extreme}, either.";
        }

        if (Warned("not-converged"))
        {
            yield return "The solver stopped before it had settled.";
        }
    }

    public IEnumerable<string> Explanation()
    {
        if (!IsZero)
        {
            yield return Spread();
        }

        if (!IsZero && Enumerable.Range(0, domain.Dimension).Any(axis => PeakIndex(input, axis) % (domain.Axes[axis].Nodes - 1) == 0))
        {
            yield return $"The {Extreme} is on the edge of the domain, so a stronger one may lie beyond.";
        }

        yield return Fit;
        yield return result.Coverage.ObservedFraction < 1
            ? $"The sensors see {Observed()} of the domain. The records say nothing about the rest, which is hatched below."
            : "The sensors see the whole domain.";
    }

    /// <summary>The key figures, each with a line that qualifies it.</summary>
    public IEnumerable<(string Name, string Value, string Detail)> Figures()
    {
        var (ranges, samples) = (result.Uncertainty, result.Measured.Sum(sensor => (long)sensor.Times.Length));
        yield return ("Peak", units.Quantity(result.Peak.Value), ranges is null ? "the value furthest from zero" : Range(ranges.PeakValue));
        if (!IsZero)
        {
            var detail = ranges is null ? "the nearest node of the grid" : $"90 % range:\n{Box(ranges.PeakPosition.Lower, ranges.PeakPosition.Upper, "\n")}";
            yield return ("Position", units.Position(domain, result.Peak.Position, "\n"), detail);
        }

        var amount = Numbers.WithUnit(Numbers.Significant(result.Amount), AmountUnit());
        yield return ("Total amount", amount, ranges is null ? "the integral over the domain" : Range(ranges.Amount));
        yield return ("Misfit", Numbers.Percent(result.Misfit), $"noise included, over {Numbers.Count(samples, "sample")}");
        yield return ("Observed", Observed(), $"of the domain, by {Numbers.Count(result.Measured.Length, "sensor")}");
        if (input.Error is { } error)
        {
            yield return ("Error", Numbers.Percent(error.L2), $"against the truth, and {Numbers.Percent(Math.Abs(error.Peak))} in the peak");
        }
    }

    private static string Range((double Lower, double Upper) range)
    {
        var resolution = Math.Min(Extent.Of(range.Lower, range.Upper).Largest / 100, Math.Max((range.Upper - range.Lower) / 2, 1e-9 * Math.Abs(range.Upper)));
        return $"90 % range:\n{Numbers.Rounded(range.Lower, resolution)} to {Numbers.Rounded(range.Upper, resolution)}";
    }

    private bool Warned(string code) => input.AllWarnings.Any(warning => warning.Code == code);

    /// <summary>Rounded down, so that "100 %" means all of it.</summary>
    private string Observed() => result.Coverage.ObservedFraction is var part and > 0 and < 0.01
        ? Numbers.Percent(part)
        : Numbers.Percent(Math.Floor(100 * result.Coverage.ObservedFraction + 1e-9) / 100);

    private string? AmountUnit() => string.IsNullOrWhiteSpace(units.Value) || string.IsNullOrWhiteSpace(units.Length)
        ? null
        : $"{units.Value}·{units.Length}{domain.Dimension switch { 1 => "", 2 => "²", _ => "³" }}";

    /// <summary>A peak alone misleads where the state is broad or flat, so this says how far its stronger half reaches.</summary>
    private string Spread()
    {
        var (low, high) = (result.Peak.Position, result.Peak.Position);
        for (var node = 0; node < domain.Count; node++)
        {
            if (result.Initial.Values[node] / result.Peak.Value >= 0.5)
            {
                var at = domain.Position(node);
                low = new(Math.Min(low.X, at.X), Math.Min(low.Y, at.Y), Math.Min(low.Z, at.Z));
                high = new(Math.Max(high.X, at.X), Math.Max(high.Y, at.Y), Math.Max(high.Z, at.Z));
            }
        }

        return $"Values of at least half that strength lie within {Box(low, high, ", ")}.";
    }

    private string Box(Point low, Point high, string separator) =>
        string.Join(separator, Enumerable.Range(0, domain.Dimension).Select(axis => units.Stretch(domain, axis, low[axis], high[axis])));
}

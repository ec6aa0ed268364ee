using Headwater.IO.Report.Charts;
using Headwater.IO.Report.Pages;

namespace Headwater.IO.Report.Figures;

/// <summary>Measured against predicted: for the sensor that the reader picks, and for all together.</summary>
internal static class FitFigure
{
    private const int MostSensors = 2000, MostSamplesEach = 1500, MostSamplesInAll = 200_000;

    private static readonly Pen MeasuredPen = new(Pen.Orange, 4.5, 0.7);

    public static void Write(Page page, ReportInput input, CancellationToken cancellation)
    {
        List<SensorFit> all = [.. input.Result.Measured.Zip(input.Result.Predicted, (measured, predicted) => new SensorFit(measured, predicted))];
        if (all.Count == 0)
        {
            return;
        }

        var listed = Listed(all);
        var samples = Math.Min(MostSamplesEach, MostSamplesInAll / listed.Count);
        var traces = listed.ConvertAll(fit => fit.Thinned(samples, input.Units));
        var first = listed.IndexOf(listed.MaxBy(fit => fit.Signal)!);
        var time = Scale.Exact(input.Units.TimeLabel, new(0, input.Problem.EndTime));

        page.Section("fit", "Does it fit the records?", Introduction(all, listed.Count, samples));
        page.Body.Tag("<div class=\"control\"><label for=\"sensor\">Sensor</label><select id=\"sensor\" autocomplete=\"off\">");
        for (var i = 0; i < listed.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            page.Body.Add($"<option{(i == first ? " selected" : "")} data-about=\"{listed[i].Describe(input)}\"");
            WriteRecord(page.Body, traces[i], time);
            page.Body.Add($">{listed[i].Measured.Name}</option>\n");
        }

        page.Body.Add($"</select><output for=\"sensor\">{listed[first].Describe(input)}</output></div>\n");
        WriteCharts(page, Record(traces[first], time), traces.Max(trace => Math.Max(trace.FitAxis.LongestTick, trace.ResidualAxis.LongestTick)), Scatter(all, input.Units));
        page.EndSection();
    }

    private static string Introduction(List<SensorFit> all, int listed, int samples) =>
        "What a sensor measured, against what it would have measured had the result been true. Residuals that scatter evenly are noise. "
        + "Residuals that form a wave are something that the result or the equation misses."
        + (listed < all.Count ? Text.Of($" Of {all.Count:N0} sensors, the {listed:N0} with the most signal or misfit are listed.") : "")
        + (all.Any(fit => fit.Count > samples) ? " Long records are thinned to the highest and lowest sample of each short stretch." : "")
        + (listed < all.Count || all.Any(fit => fit.Count > samples) ? " The file fit.csv has every sample." : "");

    /// <summary>All the sensors in their own order, or of too many those that matter most.</summary>
    private static List<SensorFit> Listed(List<SensorFit> all)
    {
        if (all.Count <= MostSensors)
        {
            return all;
        }

        var worst = all.OrderByDescending(fit => fit.Residual).Take(MostSensors / 2);
        var kept = worst.Union(all.OrderByDescending(fit => fit.Signal)).Take(MostSensors).ToHashSet();
        return all.FindAll(kept.Contains);
    }

    /// <summary>The attributes from which picker.js redraws the charts.</summary>
    private static void WriteRecord(Html html, Trace trace, Scale time)
    {
        html.Add($" data-fit-axis=\"{Axis(trace.FitAxis)}\" data-residual-axis=\"{Axis(trace.ResidualAxis)}\"");
        html.Add($" data-times=\"{Packing.Fractions(trace.Times, time)}\" data-measured=\"{Packing.Fractions(trace.Measured, trace.FitAxis)}\"");
        html.Add($" data-predicted=\"{Packing.Fractions(trace.Predicted, trace.FitAxis)}\"");
        html.Add($" data-residuals=\"{Packing.Fractions(trace.Residuals, trace.ResidualAxis)}\"");

        static string Axis(Scale scale) => Packing.Range(scale) + string.Concat(scale.Ticks.Select(tick => Text.Of($";{tick.At:0.###}:{tick.Label}")));
    }

    private static void WriteCharts(Page page, Chart[] record, int gutter, Chart scatter)
    {
        page.Body.Tag("<div class=\"row uneven\"><div id=\"record\">");
        page.Draw(record[0], gutter);
        ChartMarkup.WriteLegend(page.Body, record);
        page.Draw(record[1], gutter);
        page.Body.Tag("</div><div>");
        page.Draw(scatter, scatter.Y.LongestTick);
        ChartMarkup.WriteLegend(page.Body, [scatter]);
        page.Body.Tag("</div></div>");
    }

    private static Chart[] Record(Trace trace, Scale time)
    {
        var measured = Lines.Dots(MeasuredPen, Spots(trace.Measured, trace.FitAxis)) with { Name = "Measured", Readout = "Measured" };
        var predicted = Lines.Curve(Pen.Result, Spots(trace.Predicted, trace.FitAxis)) with { Name = "Predicted", Readout = "Predicted" };
        var residuals = Lines.Dots(new(Pen.Ink, 3.5, 0.65), Spots(trace.Residuals, trace.ResidualAxis)) with { Readout = "Residual" };
        return
        [
            new("This sensor's record", time, trace.FitAxis, [measured, predicted]) { Aspect = 2.6 },
            new("Measured − predicted", time, trace.ResidualAxis, [Lines.Level(0.5), residuals]) { Aspect = 5 },
        ];

        IEnumerable<Spot> Spots(double[] values, Scale axis) => trace.Times.Zip(values, (at, value) => new Spot(time.Fraction(at), axis.Fraction(value)));
    }

    /// <summary>Every sample of every sensor, with one dot for all that fall on the same place.</summary>
    private static Chart Scatter(List<SensorFit> all, UnitLabels units)
    {
        const int Cells = 160;
        var extent = all.Aggregate(Extent.Empty, (sum, fit) => sum.With(fit.Values));
        var axis = Scale.Around(Numbers.Label("Measured", units.Value), extent.Grounded());
        var (taken, spots) = (new bool[Cells + 1, Cells + 1], new List<Spot>());
        foreach (var fit in all)
        {
            for (var i = 0; i < fit.Count; i++)
            {
                var spot = new Spot(axis.Fraction(fit.Measured.Values[i]), axis.Fraction(fit.Predicted.Values[i]));
                if (spot.IsFinite && !taken[(int)(Cells * spot.X), (int)(Cells * spot.Y)])
                {
                    taken[(int)(Cells * spot.X), (int)(Cells * spot.Y)] = true;
                    spots.Add(spot);
                }
            }
        }

        var perfect = new Lines(new(Pen.Ink, 1), [[new(0, 0), new(1, 1)]]) { Name = "A perfect fit" };
        var dots = Lines.Dots(new(Pen.Blue, 3.5, 0.5), spots) with { Name = "A sample" };
        return new("All sensors together", axis, axis with { Label = Numbers.Label("Predicted", units.Value) }, [dots, perfect]) { Aspect = 1 };
    }
}

using Headwater.IO.Report.Charts;

namespace Headwater.IO.Report.Figures;

/// <summary>How well one sensor's record is reproduced.</summary>
internal sealed class SensorFit
{
    public SensorFit(Sensor measured, Sensor predicted)
    {
        (Measured, Predicted) = (measured, predicted);
        Values = Extent.Of(measured.Values.AsSpan()).With(Extent.Of(predicted.Values.AsSpan()));

        // Dividing first keeps the squares of very small and very large values in range.
        var (size, signal, residual) = (Math.Max(Values.Largest, Numbers.Tiny), 0.0, 0.0);
        for (var i = 0; i < measured.Values.Length; i++)
        {
            var (value, miss) = (measured.Values[i] / size, (measured.Values[i] - predicted.Values[i]) / size);
            (signal, residual) = (signal + value * value, residual + miss * miss);
        }

        (Signal, Residual) = (size * Math.Sqrt(signal), size * Math.Sqrt(residual));
    }

    public Sensor Measured { get; }

    public Sensor Predicted { get; }

    /// <summary>Of the measured and the predicted together.</summary>
    public Extent Values { get; }

    /// <summary>‖measured‖₂.</summary>
    public double Signal { get; }

    /// <summary>‖measured − predicted‖₂.</summary>
    public double Residual { get; }

    public int Count => Measured.Times.Length;

    public string Describe(ReportInput input) => string.Join(" · ", (string[])
    [
        $"At {input.Units.Position(input.Domain, Measured.Position)}",
        Numbers.Count(Count, "sample"),
        .. Count > 0 ? [$"root-mean-square residual {input.Units.Quantity(Residual / Math.Sqrt(Count))}"] : Array.Empty<string>(),
        .. Signal > Residual ? [$"misfit {Numbers.Percent(Residual / Signal)}"] : Signal > 0 ? ["no smaller than the record itself"] : Array.Empty<string>(),
    ]);

    /// <summary>At most so many samples, with axes that hold them.</summary>
    public Trace Thinned(int most, UnitLabels units)
    {
        var kept = Thinning.Extremes(Measured.Values.AsSpan(), most);
        var (measured, predicted) = (Array.ConvertAll(kept, i => Measured.Values[i]), Array.ConvertAll(kept, i => Predicted.Values[i]));
        var residuals = Array.ConvertAll(kept, i => Measured.Values[i] - Predicted.Values[i]);
        return new(
            Array.ConvertAll(kept, i => Measured.Times[i]),
            measured,
            predicted,
            residuals,
            Scale.Around(units.ValueLabel, Values.Grounded()),
            Scale.Around("Residual", Extent.Of(residuals).Symmetric()));
    }
}

/// <summary>The samples of one sensor that are drawn.</summary>
internal sealed record Trace(double[] Times, double[] Measured, double[] Predicted, double[] Residuals, Scale FitAxis, Scale ResidualAxis);

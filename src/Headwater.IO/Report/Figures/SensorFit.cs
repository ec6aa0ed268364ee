using Headwater.IO.Report.Charts;

namespace Headwater.IO.Report.Figures;

/// <summary>How well one sensor's record is reproduced.</summary>
internal sealed class SensorFit
{
    public SensorFit(Sensor measured, Sensor predicted)
    {
        (Measured, Predicted) = (measured, predicted);
        for (var i = 0; i < measured.Values.Length; i++)
        {
            var residual = measured.Values[i] - predicted.Values[i];
            SignalSquares += measured.Values[i] * measured.Values[i];
            ResidualSquares += residual * residual;
        }
    }

    public Sensor Measured { get; }

    public Sensor Predicted { get; }

    public double SignalSquares { get; }

    public double ResidualSquares { get; }

    public int Count => Measured.Times.Length;

    public string Describe(ReportInput input) => string.Join(" · ", (string[])
    [
        input.Units.Position(input.Domain, Measured.Position),
        Numbers.Count(Count, "sample"),
        .. Count > 0 ? [$"root-mean-square residual {input.Units.Quantity(Math.Sqrt(ResidualSquares / Count))}"] : Array.Empty<string>(),
        .. SignalSquares > 0 ? [$"misfit {Numbers.Percent(Math.Sqrt(ResidualSquares / SignalSquares))}"] : Array.Empty<string>(),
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
            Scale.Around(units.ValueLabel, Extent.Of(measured).With(Extent.Of(predicted)).Grounded()),
            Scale.Around(units.ValueLabel, Extent.Of(residuals).Symmetric()));
    }
}

/// <summary>The samples of one sensor that are drawn.</summary>
internal sealed record Trace(double[] Times, double[] Measured, double[] Predicted, double[] Residuals, Scale FitAxis, Scale ResidualAxis);

using Headwater.IO.Report;

namespace Headwater.IO.Results;

/// <summary>A reconstruction, with all that its files tell about it.</summary>
/// <param name="Source">The problem and the data that were used.</param>
/// <param name="Result">What came of them.</param>
/// <param name="Truth">The true state on the result grid, where it is known.</param>
internal sealed record Outcome(ProblemFile Source, ReconstructionResult Result, Field? Truth)
{
    /// <summary>Null without a truth, or where it is zero throughout.</summary>
    public ErrorFigures? Error { get; } = Truth is null ? null : Compare(Result.Initial, Truth);

    public Provenance Provenance { get; init; } = new();

    /// <summary>The state at the later times that were asked for.</summary>
    public IReadOnlyList<(double Time, Field State)> Later { get; init; } = [];

    /// <summary>Where the simulation of the data and the reconstruction warn of the same thing, the reconstruction speaks.</summary>
    public IReadOnlyList<Warning> Warnings =>
        [.. Source.Warnings.Where(earlier => Source.Definition.HasData || !Result.Warnings.Any(later => later.Code == earlier.Code)), .. Result.Warnings];

    /// <summary>The relative errors of a state, over the nodes inside the domain.</summary>
    public static ErrorFigures? Compare(Field state, Field truth)
    {
        var (peak, truePeak) = (Extreme(state), Extreme(truth));
        double difference = 0, size = 0;
        for (var node = 0; node < truth.Values.Length; node++)
        {
            if (!double.IsNaN(state.Values[node]))
            {
                // Dividing first keeps the squares of very small and very large values in range.
                var (found, wanted) = (state.Values[node] / truePeak, truth.Values[node] / truePeak);
                difference += (found - wanted) * (found - wanted);
                size += wanted * wanted;
            }
        }

        var l2 = Math.Sqrt(difference / size);
        return double.IsFinite(l2) ? new ErrorFigures(l2, Math.Abs(peak / truePeak - 1)) : null;
    }

    private static double Extreme(Field field)
    {
        var extreme = 0.0;
        foreach (var value in field.Values.AsSpan())
        {
            extreme = Math.Abs(value) > Math.Abs(extreme) ? value : extreme;
        }

        return extreme;
    }
}

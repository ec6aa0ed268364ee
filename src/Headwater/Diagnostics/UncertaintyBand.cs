using Headwater.Forward;
using Headwater.Model;
using Headwater.Numerics;
using Headwater.Refinement;

namespace Headwater.Diagnostics;

/// <summary>
/// 90 % ranges from random refits. Each refit shakes the data by their scatter and the penalty by its own spread, which
/// draws a state from the posterior: the first gives the effect of noise, the second what smoothing hides.
/// The effect of the grid's error is added to both.
/// </summary>
internal sealed class UncertaintyBand(Survey survey, Fit fit, ReconstructionOptions options)
{
    private const int Draws = 20;

    /// <summary>The 95th percentile of Student's t for that many draws.</summary>
    private const double Quantile = 1.725;

    /// <summary>The refits are shaken this gently, and scaled up, so that they stay where the problem is linear.</summary>
    private const double Gentleness = 0.1;

    private readonly Mesh mesh = survey.Mesh;

    public Uncertainty Compute(Field initial, Action<double> progress)
    {
        var solvedOn = fit.Level.Mesh;
        var state = Interpolation.Transfer(solvedOn, fit.State, mesh);
        var changes = DrawChanges(progress);

        // The estimate takes the error to be of third order. Of second order it would be twice as large; this lies between.
        var gridChange = Respond(Array.ConvertAll(fit.GridError, error => Math.Sqrt(2) * error), null);
        var widths = Widths(state, [.. changes.Select(change => Interpolation.Transfer(solvedOn, change, mesh))], gridChange);
        var (min, max) = options.Bounds();
        var lower = Inputs.ToField(mesh, [.. state.Zip(widths, (value, width) => value - width)], min, max);
        var upper = Inputs.ToField(mesh, [.. state.Zip(widths, (value, width) => value + width)], min, max);

        var peak = Summaries.PeakNode(mesh, state);
        var amount = Summaries.Amount(solvedOn, fit.State);
        var amountWidth = Quantile * Math.Sqrt(changes.Average(change => Math.Pow(Summaries.Amount(solvedOn, change), 2)) + Math.Pow(Summaries.Amount(solvedOn, gridChange), 2));
        return new Uncertainty
        {
            Lower = lower,
            Upper = upper,
            PeakValue = (lower.Values[peak], upper.Values[peak]),
            PeakPosition = PeakPosition(initial.Domain, state, changes, peak),
            Amount = (min >= 0 ? Math.Max(0, amount - amountWidth) : amount - amountWidth, amount + amountWidth),
        };
    }

    private double[][] DrawChanges(Action<double> progress)
    {
        var random = new Random(1);
        var spread = Math.Sqrt(fit.Scatter.Typical(fit.Predicted) / fit.Weight);
        return [.. Enumerable.Range(0, Draws).Select(draw =>
        {
            progress((double)draw / Draws);
            var slope = fit.Penalty.Draw(random);
            Vectors.Scale(slope, Gentleness * spread);
            return Respond(fit.Scatter.Draw(random), slope);
        })];
    }

    private double[] Respond(double[] dataChange, double[]? slope)
    {
        var (change, _) = fit.Respond(Array.ConvertAll(dataChange, value => Gentleness * value), slope, keepBounds: false, 0.003);
        Vectors.Scale(change, 1 / Gentleness);
        return change;
    }

    /// <summary>Half the band's width at each node.</summary>
    private double[] Widths(double[] state, double[][] changes, double[] gridChange)
    {
        var (grid, widths) = (Interpolation.Transfer(fit.Level.Mesh, gridChange, mesh), new double[state.Length]);
        var size = Math.Max(Vectors.LargestMagnitude(state), 1);
        foreach (var node in mesh.Inside)
        {
            var variance = changes.Average(change => change[node] * change[node]) + grid[node] * grid[node];

            // Of an unseen node the data say nothing, and it may hold as much as any seen one.
            widths[node] = Math.Max(Quantile * Math.Sqrt(variance), survey.Observability.Observed[node] ? 0 : size);
        }

        return widths;
    }

    /// <summary>The box that holds the peaks of nine in ten of the drawn states and their mirror images, and half a cell more.</summary>
    private (Point, Point) PeakPosition(Domain domain, double[] state, double[][] changes, int peak)
    {
        var peaks = changes.Select(change => Interpolation.Transfer(fit.Level.Mesh, change, mesh))
            .SelectMany(change => new[] { 1, -1 }.Select(sign => Summaries.PeakNode(mesh, [.. state.Select((value, node) => survey.Observability.Observed[node] ? value + sign * change[node] : 0)])))
            .Select(domain.Position)
            .ToArray();
        var (lower, upper) = (domain.Position(peak), domain.Position(peak));
        for (var a = 0; a < domain.Dimension; a++)
        {
            var (axis, sorted) = (domain.Axes[a], peaks.Select(position => position[a]).Order().ToArray());
            lower = lower.With(a, Math.Max(axis.Min, Math.Min(lower[a], sorted[sorted.Length / 20]) - axis.Spacing / 2));
            upper = upper.With(a, Math.Min(axis.Max, Math.Max(upper[a], sorted[^(sorted.Length / 20 + 1)]) + axis.Spacing / 2));
        }

        return (lower, upper);
    }
}

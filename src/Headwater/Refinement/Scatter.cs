namespace Headwater.Refinement;

/// <summary>
/// How far the data scatter about a fit, at the scale of a cell: the noise or, where it is larger, the residual, and the grid's error.
/// Model error and drifting noise stay in the mean over a cell, where independent noise averages out, so this sees them.
/// </summary>
internal sealed class Scatter
{
    /// <summary>No fit is trusted to be closer than this share of the largest value, which is about single precision's reach.</summary>
    private const double Closest = 2e-4;

    /// <summary>The grid's error is alike over about this many cells, and counts as much more than independent noise.</summary>
    private const double GridFactor = 3;

    /// <summary>The residual is averaged over this many cells to either side.</summary>
    private const int Reach = 3;

    private readonly Bins bins;
    private readonly double[] deviations;

    public Scatter(Bins bins, double[]? residual = null, double[]? gridError = null)
    {
        this.bins = bins;
        var groups = bins.GroupSensors.Length;
        var (noise, misses, errors, weights) = (new double[groups], new double[groups], new double[groups], new double[groups]);
        for (var g = 0; g < groups; g++)
        {
            for (var bin = bins.GroupStarts[g]; bin < bins.GroupStarts[g + 1]; bin++)
            {
                weights[g] += bins.Weights[bin];
                noise[g] += bins.Weights[bin] * bins.Weights[bin] * bins.Variances[bin];
                misses[g] += bins.Weights[bin] * (residual?[bin] ?? 0);
                errors[g] += bins.Weights[bin] * (gridError?[bin] ?? 0);
            }
        }

        deviations = new double[groups];
        for (var g = 0; g < groups; g++)
        {
            var (excess, count) = (0.0, 0);
            for (var k = Math.Max(0, g - Reach); k <= Math.Min(groups - 1, g + Reach); k++)
            {
                if (bins.GroupSensors[k] == bins.GroupSensors[g])
                {
                    (excess, count) = (excess + (misses[k] * misses[k] - noise[k]) / weights[k], count + 1);
                }
            }

            deviations[g] = Math.Sqrt((noise[g] / weights[g] + Math.Max(0, excess / count) + GridFactor * errors[g] * errors[g] / weights[g]) / weights[g] + Closest * Closest);
            Total += weights[g] * deviations[g] * deviations[g];
            NoiseShare += noise[g] / weights[g];
            GridShare += GridFactor * errors[g] * errors[g] / weights[g];
        }

        (NoiseShare, GridShare) = (NoiseShare / Total, GridShare / Total);
    }

    /// <summary>The expected weighted square of a draw.</summary>
    public double Total { get; }

    /// <summary>The part of <see cref="Total"/> that is noise.</summary>
    public double NoiseShare { get; }

    /// <summary>The part of <see cref="Total"/> that is the grid's error.</summary>
    public double GridShare { get; }

    public int Count => deviations.Length;

    /// <summary>The mean weighted variance where a signal is, which is what a prior's strength must be measured against.</summary>
    public double Typical(double[] signal)
    {
        double sum = 0, total = 0;
        for (var g = 0; g < deviations.Length; g++)
        {
            var (weight, energy) = (0.0, 1e-30);
            for (var bin = bins.GroupStarts[g]; bin < bins.GroupStarts[g + 1]; bin++)
            {
                (weight, energy) = (weight + bins.Weights[bin], energy + bins.Weights[bin] * Math.Abs(signal[bin]));
            }

            (sum, total) = (sum + energy * weight * deviations[g] * deviations[g], total + energy);
        }

        return sum / total;
    }

    /// <summary>Errors of this size with random signs, for each bin.</summary>
    public double[] Draw(Random random)
    {
        var draw = new double[bins.Count];
        for (var g = 0; g < deviations.Length; g++)
        {
            draw.AsSpan(bins.GroupStarts[g]..bins.GroupStarts[g + 1]).Fill((2 * random.Next(2) - 1) * deviations[g]);
        }

        return draw;
    }
}

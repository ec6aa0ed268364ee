using System.Runtime.CompilerServices;
using Headwater.Forward;
using Headwater.Model;

namespace Headwater.Refinement;

/// <summary>
/// The samples of each sensor, averaged over each time step. The prediction of such a mean is exact, since its samples
/// are all interpolated from the same four steps, so the cost of a fit does not grow with the number of samples.
/// </summary>
internal sealed class Bins
{
    private readonly int[] firsts;
    private readonly double[] shares;

    /// <param name="data">The records.</param>
    /// <param name="noise">Their noise, which weights them.</param>
    /// <param name="steps">The steps of a solve.</param>
    /// <param name="groupTime">The time in which the flow crosses about a cell.</param>
    public Bins(IReadOnlyList<Series> data, NoiseEstimate noise, int steps, double groupTime)
    {
        var most = (int)data.Sum(series => (long)Math.Min(series.Times.Length, steps));
        (firsts, shares, Values, Weights, Variances) = (new int[most], new double[4 * most], new double[most], new double[most], new double[most]);
        var (groups, sensors, count) = (new List<int>(), new List<int>(), 0);

        // Where the signal is weak its noise is too, but the scheme's ripples behind a front are not, so such samples
        // count at most twice as much as those at the peak.
        var floor = noise.Proportional + Math.Pow(0.002, 2);
        Span<double> cubic = stackalloc double[4];
        for (var s = 0; s < data.Count; s++)
        {
            var (lastStep, lastGroup) = (-1, -1);
            for (var i = 0; i < data[s].Times.Length; i++)
            {
                var place = data[s].Times[i] / ReferenceProblem.EndTime * steps;
                if (Math.Min((int)place, steps - 1) is var step && step != lastStep)
                {
                    if ((int)(data[s].Times[i] / groupTime) is var group && group != lastGroup)
                    {
                        groups.Add(count);
                        sensors.Add(s);
                        lastGroup = group;
                    }

                    (lastStep, count) = (step, count + 1);
                }

                var (bin, variance) = (count - 1, noise.Variance(s, i));
                var weight = 1 / (variance + floor);
                firsts[bin] = s * (steps + 1) + Interpolation.CubicWeights(place, steps + 1, cubic);
                for (var k = 0; k < 4; k++)
                {
                    shares[4 * bin + k] += weight * cubic[k];
                }

                Values[bin] += weight * data[s].Values[i];
                Variances[bin] += weight * weight * variance;
                Weights[bin] += weight;
            }
        }

        (Values, Weights, Variances, GroupStarts, GroupSensors) = (Values[..count], Weights[..count], Variances[..count], [.. groups, count], [.. sensors]);
        for (var bin = 0; bin < count; bin++)
        {
            Values[bin] /= Weights[bin];
            Variances[bin] /= Weights[bin] * Weights[bin];
            for (var k = 0; k < 4; k++)
            {
                shares[4 * bin + k] /= Weights[bin];
            }
        }
    }

    public int Count => Values.Length;

    public double[] Values { get; }

    /// <summary>Each bin's weight in the misfit.</summary>
    public double[] Weights { get; }

    /// <summary>The variance that noise gives each bin.</summary>
    public double[] Variances { get; }

    /// <summary>Group g is the bins from GroupStarts[g] to GroupStarts[g + 1]: what one sensor sees of about one cell.</summary>
    public int[] GroupStarts { get; }

    public int[] GroupSensors { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(double[] traces, double[] predicted)
    {
        for (var bin = 0; bin < predicted.Length; bin++)
        {
            var (at, k) = (firsts[bin], 4 * bin);
            predicted[bin] = shares[k] * traces[at] + shares[k + 1] * traces[at + 1] + shares[k + 2] * traces[at + 2] + shares[k + 3] * traces[at + 3];
        }
    }

    /// <summary>The transpose of <see cref="Gather"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(double[] values, double factor, double[] traces)
    {
        Array.Clear(traces);
        for (var bin = 0; bin < values.Length; bin++)
        {
            for (var k = 0; k < 4; k++)
            {
                traces[firsts[bin] + k] += shares[4 * bin + k] * factor * values[bin];
            }
        }
    }

    /// <summary>Σ weight·(a − b)².</summary>
    public double Distance(double[] a, double[] b) => Energy([.. a.Select((value, bin) => value - b[bin])]);

    /// <summary>Σ weight·value².</summary>
    public double Energy(double[] values)
    {
        var sum = 0.0;
        for (var bin = 0; bin < values.Length; bin++)
        {
            sum += Weights[bin] * values[bin] * values[bin];
        }

        return sum;
    }
}

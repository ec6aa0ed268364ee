using Headwater.Model;

namespace Headwater.Refinement;

/// <summary>
/// The variance of each sample, as a constant of its sensor plus a part in proportion to the signal's square.
/// Both come from how far samples lie from the cubic through their neighbours. Medians keep fronts from counting as noise.
/// </summary>
internal sealed class NoiseEstimate
{
    /// <summary>The median of a squared standard normal number.</summary>
    private const double MedianSquare = 0.4549;

    private const int MostProbes = 20_000;
    private const int FewestProbes = 40;

    public NoiseEstimate(IReadOnlyList<Series> data)
    {
        Signal = [.. data.Select(series => Neighbourhood(series.Values))];
        var count = data.Sum(series => (long)series.Values.Length);
        var probes = data.Select((series, s) => series.Noise is null ? Probes(series, Signal[s], (int)(1 + count / MostProbes)) : []).ToArray();
        var all = probes.SelectMany(own => own).ToArray();
        var strongest = all.Select(probe => probe.Signal).DefaultIfEmpty().Max();
        Probe[] weak = [.. all.Where(probe => probe.Signal <= 0.02 * strongest)], strong = [.. all.Where(probe => probe.Signal > 0.1 * strongest)];

        // With few weak samples the two parts cannot be told apart, and the constant takes all.
        var constant = ConstantPart(weak.Length >= FewestProbes / 2 ? weak : all);
        for (var pass = 0; pass < 2 && weak.Length >= FewestProbes / 2 && strong.Length >= 5; pass++)
        {
            Proportional = Math.Max(0, Median(Array.ConvertAll(strong, probe => (probe.Variance - constant) / probe.Signal)));
            constant = ConstantPart(weak);
        }

        Constant = [.. data.Select((series, s) => series.Noise * series.Noise ?? (probes[s].Length >= FewestProbes ? OwnConstant(probes[s], constant) : constant))];
        Given = [.. data.Select(series => series.Noise is not null)];
        var (noise, signal) = (0.0, 0.0);
        for (var s = 0; s < data.Count; s++)
        {
            for (var i = 0; i < Signal[s].Length; i++)
            {
                (noise, signal) = (noise + Variance(s, i), signal + data[s].Values[i] * data[s].Values[i]);
            }
        }

        (Level, MeanSquare) = (signal > 0 ? Math.Sqrt(Math.Min(1, noise / signal)) : 0, signal / count);
    }

    /// <summary>The size of the noise relative to the data, in the L² norm.</summary>
    public double Level { get; }

    /// <summary>The mean square of the data.</summary>
    public double MeanSquare { get; }

    /// <summary>The square of the noise's share of the signal.</summary>
    public double Proportional { get; }

    /// <summary>Whether the user gave each sensor's noise.</summary>
    public bool[] Given { get; }

    /// <summary>Each sensor's variance where there is no signal.</summary>
    public double[] Constant { get; }

    /// <summary>The square of the signal at each sample, judged by its neighbours so that its own noise does not weight it.</summary>
    public double[][] Signal { get; }

    public double Variance(int sensor, int sample) => Constant[sensor] + (Given[sensor] ? 0 : Proportional * Signal[sensor][sample]);

    private static double[] Neighbourhood(double[] values)
    {
        var squares = new double[values.Length];
        for (var i = 0; i < values.Length; i++)
        {
            var (first, last, sum) = (Math.Max(0, i - 2), Math.Min(values.Length - 1, i + 2), -values[i] * values[i]);
            for (var k = first; k <= last; k++)
            {
                sum += values[k] * values[k];
            }

            squares[i] = last > first ? Math.Max(0, sum) / (last - first) : values[i] * values[i];
        }

        return squares;
    }

    private static Probe[] Probes(Series series, double[] signal, int stride)
    {
        var (t, probes) = (series.Times, new List<Probe>());
        ReadOnlySpan<int> neighbours = [-2, -1, 1, 2];
        for (var i = 2; i < t.Length - 2; i += stride)
        {
            var (miss, gain) = (series.Values[i], 1.0);
            foreach (var k in neighbours)
            {
                var weight = 1.0;
                foreach (var other in neighbours)
                {
                    weight *= other == k ? 1 : (t[i] - t[i + other]) / (t[i + k] - t[i + other]);
                }

                (miss, gain) = (miss - weight * series.Values[i + k], gain + weight * weight);
            }

            if (double.IsFinite(miss + gain))
            {
                probes.Add(new Probe(miss * miss / (gain * MedianSquare), signal[i]));
            }
        }

        return [.. probes];
    }

    /// <summary>By Hoare's selection, which reorders the values. The framework's sort of doubles is slow until it is recompiled.</summary>
    private static double Median(double[] values)
    {
        var middle = values.Length / 2;
        for (int low = 0, high = values.Length - 1; low < high;)
        {
            var (pivot, i, j) = (values[middle], low, high);
            while (i <= j)
            {
                while (values[i] < pivot)
                {
                    i++;
                }

                while (values[j] > pivot)
                {
                    j--;
                }

                if (i <= j)
                {
                    (values[i], values[j]) = (values[j], values[i]);
                    (i, j) = (i + 1, j - 1);
                }
            }

            (low, high) = (j < middle ? i : low, middle < i ? j : high);
        }

        return values.Length == 0 ? 0 : values[middle];
    }

    private double ConstantPart(Probe[] probes) => Math.Max(0, Median(Array.ConvertAll(probes, probe => probe.Variance - Proportional * probe.Signal)));

    /// <summary>A sensor has a constant of its own only where it differs from the common one by more than chance would.</summary>
    private double OwnConstant(Probe[] probes, double common)
    {
        var (own, proportional) = (ConstantPart(probes), Proportional * Median(Array.ConvertAll(probes, probe => probe.Signal)));
        return (own + proportional) / (common + proportional) is > 3 or < 1.0 / 3 ? own : common;
    }

    /// <summary>One sample's estimate of the variance, right in the median, and the square of the signal there.</summary>
    private readonly record struct Probe(double Variance, double Signal);
}

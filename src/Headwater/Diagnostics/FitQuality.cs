using Headwater.Model;

namespace Headwater.Diagnostics;

/// <summary>How well a prediction explains the data.</summary>
internal static class FitQuality
{
    /// <summary>A record is judged in this many spans, too long for a grid's smearing of a front to show in their means.</summary>
    private const int Spans = 24;

    /// <summary>A miss below this share of the signal is no reason for doubt, whatever the noise.</summary>
    private const double Tolerable = 0.1;

    public static Warning WeakSignal => new("weak-signal",
        "The initial state adds too little to the records to be told from noise, so the result shows next to nothing. Check the sensor columns, the start time and the background; where a strong inflow drowns it, end the record before that arrives.");

    /// <summary>‖predicted − measured‖ / ‖measured‖, or the plain norm where nothing was measured but zeros.</summary>
    public static double Misfit(IReadOnlyList<Series> data, double[][] predicted)
    {
        double miss = 0, size = 0;
        for (var s = 0; s < data.Count; s++)
        {
            for (var i = 0; i < predicted[s].Length; i++)
            {
                miss += (predicted[s][i] - data[s].Values[i]) * (predicted[s][i] - data[s].Values[i]);
                size += data[s].Values[i] * data[s].Values[i];
            }
        }

        return Math.Sqrt(size > 0 ? miss / size : miss);
    }

    /// <summary>A warning if the means over spans miss by far more than noise and grid error allow.</summary>
    /// <param name="data">The records.</param>
    /// <param name="predicted">The prediction at each sample.</param>
    /// <param name="variance">The noise's variance at a sensor's sample.</param>
    /// <param name="gridError">The relative error that the grid causes.</param>
    /// <param name="advice">What to try, beyond checking the problem.</param>
    public static Warning? Judge(IReadOnlyList<Series> data, double[][] predicted, Func<int, int, double> variance, double gridError, string advice)
    {
        double miss = 0, noise = 0, size = 0;
        for (var s = 0; s < data.Count; s++)
        {
            var (misses, variances, values, counts) = (new double[Spans], new double[Spans], new double[Spans], new int[Spans]);
            for (var i = 0; i < predicted[s].Length; i++)
            {
                var span = Math.Min(Spans - 1, (int)(data[s].Times[i] / ReferenceProblem.EndTime * Spans));
                misses[span] += predicted[s][i] - data[s].Values[i];
                variances[span] += variance(s, i);
                values[span] += data[s].Values[i];
                counts[span]++;
            }

            for (var span = 0; span < Spans; span++)
            {
                var count = Math.Max(1, counts[span]);
                (miss, noise, size) = (miss + misses[span] * misses[span] / count, noise + variances[span] / count, size + values[span] * values[span] / count);
            }
        }

        var allowed = 4 * noise + Math.Pow(Tolerable + Math.Min(gridError, 2 * Tolerable), 2) * size;
        return miss <= allowed || size == 0 ? null : new Warning("poor-fit", Text.Of(
            $"The result explains the data poorly: it misses them by {Misfit(data, predicted) * 100:F0} %, more than noise and grid error allow. Do not rely on it. Check the data for spikes, then the flow, the speed, the units, the start time, the background and any bounds{advice}."));
    }
}

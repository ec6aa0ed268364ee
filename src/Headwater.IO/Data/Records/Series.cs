namespace Headwater.IO.Data;

/// <summary>The samples of one sensor in one file that have both a time and a value, in the file's order.</summary>
internal sealed class Series(Track track, Source source, int capacity)
{
    public SensorOptions? Sensor => track.Sensor;

    public Point Position => track.Position;

    public Source Source => source;

    /// <summary>Whether its times were checked for order as the rows of a wide table.</summary>
    public bool IsChecked { get; private init; }

    public double[] Times { get; } = new double[capacity];

    public double[] Values { get; } = new double[capacity];

    public int Count { get; private set; }

    /// <param name="tracks">The table's sensors.</param>
    /// <param name="trackOf">Each row's track, or null if every row belongs to each.</param>
    /// <param name="block">The rows.</param>
    /// <param name="times">Each row's t.</param>
    /// <param name="source">The file.</param>
    public static List<Series> Collect(List<Track> tracks, int[]? trackOf, Block block, double[] times, Source source)
    {
        if (trackOf is null || tracks.Count == 0)
        {
            return tracks.ConvertAll(track =>
            {
                var (whole, column) = (new Series(track, source, block.Count) { IsChecked = true }, block[track.Column].Values);
                for (var row = 0; row < block.Count; row++)
                {
                    whole.Add(times[row], column[row]);
                }

                return whole;
            });
        }

        var counts = new int[tracks.Count + 1];
        foreach (var index in trackOf)
        {
            counts[index + 1]++;
        }

        var series = tracks.Select((track, index) => new Series(track, source, counts[index + 1])).ToList();
        var values = block[tracks[0].Column].Values;
        for (var row = 0; row < block.Count; row++)
        {
            if (trackOf[row] >= 0)
            {
                series[trackOf[row]].Add(times[row], values[row]);
            }
        }

        return series;
    }

    private void Add(double time, double value)
    {
        if (double.IsFinite(time) && double.IsFinite(value))
        {
            (Times[Count], Values[Count]) = (time, value);
            Count++;
        }
    }
}

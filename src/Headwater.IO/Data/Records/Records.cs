namespace Headwater.IO.Data;

/// <summary>Makes each sensor's record from its samples in every file: joined, less the background, and within 0 ≤ t ≤ end.</summary>
internal static class Records
{
    /// <summary>A last time in single precision may overshoot the end by this much of it.</summary>
    private const double EndTolerance = 1e-7;

    public static bool IsWithin(double time, double end) => time >= 0 && time <= end * (1 + EndTolerance);

    /// <summary>The sensors that have samples: the named ones in their order, then the others as the files have them.</summary>
    public static List<Sensor> Assemble(List<Series> series, List<SensorOptions> named, DataOptions options, List<Warning> warnings)
    {
        var byName = series.Where(one => one.Sensor is not null).ToLookup(one => one.Sensor!.Name);
        var byPosition = series.Where(one => one.Sensor is null).GroupBy(one => (object)one.Position).Select(group => group.ToArray());
        var (sensors, empty, repeating) = (new List<Sensor>(), new List<string>(), new List<string>());
        foreach (var parts in named.Select(sensor => byName[sensor.Name].ToArray()).Concat(byPosition).Where(parts => parts.Length > 0))
        {
            var sensor = Join(parts, options);
            if (sensor.Times.IsEmpty)
            {
                empty.Add(sensor.Name);
                continue;
            }

            sensors.Add(sensor);
            if (parts is not [{ IsChecked: true }] && Repeats(sensor.Times.AsSpan()))
            {
                repeating.Add(sensor.Name);
            }
        }

        if (empty.Count > 0)
        {
            warnings.Add(new Warning("unused-sensors", $"There is no usable sample between the start and the end for {Names.List(empty)}. Check data.start and time.end."));
        }

        if (repeating.Count > 0)
        {
            warnings.Add(new Warning("time-order",
                $"Time stamps are repeated in the record of {Names.List(repeating)}, and all are used. Check for files that overlap, rows given twice, or a change of summer time."));
        }

        return sensors;
    }

    private static Sensor Join(Series[] parts, DataOptions options)
    {
        var (sensor, position) = (parts[0].Sensor, parts[0].Sensor?.Position ?? parts[0].Position);
        var name = sensor?.Name ?? position.Describe(options.Dimension);
        var background = sensor?.Background ?? options.Background;
        var level = background is null ? 0 : background.Level ?? MeanBeforeStart(parts);

        // A series is not needed again, so a lone one is trimmed where it lies.
        var total = 0;
        Array.ForEach(parts, part => total += part.Count);
        var (times, values) = parts.Length == 1 ? (parts[0].Times, parts[0].Values) : (new double[total], new double[total]);
        var count = 0;
        foreach (var part in parts)
        {
            for (var i = 0; i < part.Count; i++)
            {
                if (IsWithin(part.Times[i], options.EndTime))
                {
                    (times[count], values[count]) = (Math.Min(part.Times[i], options.EndTime), part.Values[i] - level);
                    count++;
                }
            }
        }

        if (double.IsNaN(level) && count > 0)
        {
            throw (parts[0].Source with { Section = sensor?.Background is null ? "data" : $"sensors.{name}" }).Error("background",
                $"Sensor {Names.Quote(name)} has no sample before the start to take its background from. Give the background as a number, or set {parts[0].Source.Key("start")} later.");
        }

        return new Sensor(name, position, times.AsSpan(0, count), values.AsSpan(0, count)) { Noise = sensor?.Noise ?? options.Noise };
    }

    private static double MeanBeforeStart(Series[] parts)
    {
        var (sum, count) = (0.0, 0);
        foreach (var part in parts)
        {
            for (var i = 0; i < part.Count; i++)
            {
                (sum, count) = part.Times[i] < 0 ? (sum + part.Values[i], count + 1) : (sum, count);
            }
        }

        return sum / count;
    }

    private static bool Repeats(ReadOnlySpan<double> sorted)
    {
        for (var i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] == sorted[i - 1])
            {
                return true;
            }
        }

        return false;
    }
}

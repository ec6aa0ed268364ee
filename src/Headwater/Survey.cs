using Headwater.Carleman;
using Headwater.Diagnostics;
using Headwater.Forward;
using Headwater.Model;
using Headwater.Numerics;

namespace Headwater;

/// <summary>A problem with its sensors, checked and in reference units, and what they can see of it.</summary>
internal sealed class Survey
{
    public Survey(TransportProblem problem, IReadOnlyList<Sensor>? sensors, ReconstructionOptions options, Team team)
    {
        Validate(options);
        var mesh = Inputs.MeshOf(problem);
        Measured = [.. Inputs.SensorsOrOutflow(mesh, sensors).Select(sensor => Inputs.WithinRecord(sensor, problem.EndTime))];
        var inflow = StateRange.OfInflow(mesh, ReferenceProblem.EndTime);
        var size = Math.Max(Measured.Max(sensor => Vectors.LargestMagnitude(sensor.Values.AsSpan())), Math.Max(-inflow?.Low ?? 0, inflow?.High ?? 0));
        size = size > 0 ? size : 1;
        Mesh = mesh.WithValueScale(size);

        Series[] all = [.. Measured.Select(sensor => Inputs.ToReference(Mesh, sensor))];
        Data = [.. all.Where(series => series.Times.Length > 0)];
        Known = KnownValues(Data, inflow is var (low, high) ? [low / size, high / size] : []);
        var (least, most) = (Data.Select(series => series.Values.Min()).Append(Known.Low).Min(), Data.Select(series => series.Values.Max()).Append(Known.High).Max());
        var margin = 0.2 * Math.Max(most - least, 0.5);
        Range = StateRange.Around(Mesh, Known.Low, Known.High, Known.Low - least + margin, most - Known.High + margin);
        if (options.Min / size > Range.HighLimit || options.Max / size < Range.LowLimit)
        {
            throw new InvalidInputException("prior", "The bounds leave no value at which the speed is positive and the reaction defined. Widen them.");
        }

        Background = Pedestal(Data, StateRange.OfInflow(Mesh, 0)) ?? Range.Anchor;
        CarlemanStage.Validate(Mesh, options);
        Observability = new Observability(Mesh, Data.Length > 0 ? Data : all, Background, team);
    }

    /// <summary>On the grid of the results.</summary>
    public Mesh Mesh { get; }

    /// <summary>Every sensor, with its samples from time 0 to the end, in the user's units.</summary>
    public Sensor[] Measured { get; }

    /// <summary>Those that have samples, in reference units.</summary>
    public Series[] Data { get; }

    /// <summary>Values that the state surely takes, whatever the noise.</summary>
    public (double Low, double High) Known { get; }

    public StateRange Range { get; }

    /// <summary>The level to which the state relaxes where nothing is known of it: normally zero.</summary>
    public double Background { get; }

    public Observability Observability { get; }

    private static void Validate(ReconstructionOptions options)
    {
        foreach (var (key, bound) in new[] { ("prior.min", options.Min), ("prior.max", options.Max) })
        {
            if (bound is { } value && !double.IsFinite(value))
            {
                throw new InvalidInputException(key, "A bound must be a finite number. Leave it out for no bound.");
            }
        }

        if (options.Min >= options.Max)
        {
            throw new InvalidInputException("prior.min", Text.Of($"The lower bound {options.Min} is not below the upper bound {options.Max}. Swap or widen them."));
        }

        if (!Enum.IsDefined(options.Preset) || !Enum.IsDefined(options.Shape))
        {
            throw new InvalidInputException(Enum.IsDefined(options.Preset) ? "prior.shape" : "method.preset", "This value is not one of the named ones. Choose one of them.");
        }

        if (options is { Refines: false, Uncertainty: true })
        {
            throw new InvalidInputException("method.refine", "Uncertainty needs refinement, which is off. Set method.refine = true.");
        }
    }

    /// <summary>The inflow's first value, if it is uniform and most records begin at it too, as with a road's base density.</summary>
    private static double? Pedestal(Series[] data, (double Low, double High)? inflow) =>
        inflow is var (level, high) && level == high && level != 0
        && 2 * data.Count(series => series.Times[0] < 0.1 * ReferenceProblem.EndTime && Math.Abs(series.Values[0] - level) < 0.25 * Math.Abs(level)) > data.Length
            ? level
            : null;

    /// <summary>The inflow's range, widened to the data's running medians less a tenth, so that noise cannot carry it past a limit of c or f.</summary>
    private static (double, double) KnownValues(Series[] data, double[] inflow)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        Span<double> window = stackalloc double[5];
        foreach (var values in data.Select(series => series.Values))
        {
            for (var first = 0; first == 0 || first + window.Length <= values.Length; first += window.Length)
            {
                var part = window[..Math.Min(window.Length, values.Length)];
                values.AsSpan(first, part.Length).CopyTo(part);
                part.Sort();
                (low, high) = (Math.Min(low, part[part.Length / 2]), Math.Max(high, part[part.Length / 2]));
            }
        }

        double[] known = data.Length > 0 ? [low + 0.1 * (high - low), high - 0.1 * (high - low), .. inflow] : inflow.Length > 0 ? inflow : [0];
        return (known.Min(), known.Max());
    }
}
